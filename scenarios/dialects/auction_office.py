"""What surrounds auctions: suspensions, agreements, fees, measures, extracts and reports to registries."""

from collections.abc import Callable
from functools import partial
from typing import Any

from engine.auction.rules import Proposals
from engine.rules.documents import suggest
from scenarios.dialect import Commands, Dialect, Verb
from scenarios.dialects.common import about
from scenarios.file import Step
from schemas.auction.agreements import (
    ApplyToVoid,
    ConfirmSellerHoldings,
    ConfirmTransfer,
    CorrectDelivery,
    DecideVoiding,
    Performance,
    ReportPerformance,
    ReportShipment,
    SetRequisites,
    agreement_process,
    requisites_process,
)
from schemas.auction.extracts import RegisterExtract, RequestOrderReport, order_report_process
from schemas.auction.registers import Agreement
from schemas.auction.suspensions import (
    EndAuctionDay,
    Probe,
    ResumeAuctions,
    SuspendAuctions,
    suspensions_process,
    watch_process,
)
from schemas.commands import Command
from schemas.members.sanctions import AnnulMeasure, ApplyMeasure, measures_process
from schemas.messaging.dispatches import Dispatch
from schemas.money.charges import Charge, ChargeSubscription, SettleCharge, dues_process
from schemas.process import ProcessId

_OF_MARKET: dict[type[Command], Callable[[str], ProcessId]] = {
    SuspendAuctions: suspensions_process,
    ResumeAuctions: suspensions_process,
    EndAuctionDay: suspensions_process,
    Probe: watch_process,
}
_OF_MEMBER: dict[type[Command], Callable[[str, str], ProcessId]] = {
    ChargeSubscription: dues_process,
    SettleCharge: dues_process,
    ApplyMeasure: measures_process,
    AnnulMeasure: measures_process,
    SetRequisites: requisites_process,
}
_OF_AGREEMENT = (
    ReportPerformance,
    CorrectDelivery,
    ApplyToVoid,
    DecideVoiding,
    ConfirmSellerHoldings,
    ConfirmTransfer,
    ReportShipment,
)


class AuctionOffice(Dialect):
    """Steps name auctions and agreements by their ids: AGRO.wheat, and AGRO.wheat:1:A2."""

    needs = (Proposals,)

    def verbs(self) -> dict[str, Verb]:
        return {
            **{kind.do: partial(self._of_market, kind, process) for kind, process in _OF_MARKET.items()},
            **{kind.do: partial(about, self.stage, "member", process, kind) for kind, process in _OF_MEMBER.items()},
            **{kind.do: partial(self._of_agreement, kind) for kind in _OF_AGREEMENT},
            RequestOrderReport.do: self._request_report,
        }

    async def _of_market(self, kind: type[Command], process: Callable[[str], ProcessId], step: Step) -> Commands:
        return [(process(self.stage.market), step.command(kind))]

    async def _of_agreement(self, kind: type[Command], step: Step) -> Commands:
        await self.stage.settle()
        with self.stage.registers() as registers:
            made = {row.id for row in registers.select(Agreement, market=self.stage.market)}
        if (name := step.text("agreement")) not in made:
            step.reject(f"there is no agreement '{name}' by then", suggest(name, made))
        return await about(self.stage, "agreement", agreement_process, kind, step)

    async def _request_report(self, step: Step) -> Commands:
        return [(order_report_process(self.stage.market, step.actor), step.command(RequestOrderReport))]

    def result(self) -> dict[str, Any]:
        market, local = self.stage.market, self.stage.local
        with self.stage.registers() as registers:
            return {
                "agreements": [
                    {"id": each.agreement, "status": each.status, "reason": each.reason}
                    | {"voidings": [voiding.status for voiding in each.voidings]}
                    for each in registers.select(Performance, market=market)
                ],
                "charges": [
                    {"due": local(each.due_at), **each.model_dump(mode="json", include=_CHARGE)}
                    for each in registers.select(Charge, market=market)
                ],
                "extracts": [
                    {"member": each.member, "id": each.id, "at": local(each.issued_at), "due": local(each.due_at)}
                    for each in registers.select(RegisterExtract, market=market)
                ],
                "dispatches": [
                    {"to": each.recipient, "topic": each.topic, "body": each.body}
                    for each in registers.select(Dispatch, market=market)
                ],
            }


_CHARGE = {"member", "id", "type", "amount", "paid", "status"}
