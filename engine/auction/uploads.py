"""A file of proposals is judged in one decision, so that all of it is taken or none."""

from engine.auction.proposals import breaches_of
from engine.auction.rules import Proposals
from engine.decision import Decision, Refused, system_breach
from engine.machine import Machine
from schemas.auction.commands import EnterProposal, Uploaded, UploadProposals, auction_id, auction_process
from schemas.auction.registers import StandingProposal
from schemas.commands import Breach, Command


class Uploads(Machine):
    kind = "proposal_upload"
    commands = (UploadProposals,)
    needs = (Proposals,)

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.process.name}

    def decide(self, command: Command, decision: Decision) -> Uploaded:
        assert isinstance(command, UploadProposals)
        auctions: list[str] = []
        breaches: list[Breach] = []
        for row in command.rows:
            auction, found = auction_id(decision.by.name, row.proposal.ref), breaches_of(row.proposal, decision)
            if auction in auctions or decision.find(StandingProposal, decision.market, auction):
                found.append(system_breach("new-auction", f"The auction {auction} has been proposed already."))
            breaches += [_in_row(breach, row.row) for breach in found]
            auctions.append(auction)
            entry = EnterProposal(ref=decision.next_ref(), proposal=row.proposal, client=decision.by)
            decision.send(auction_process(decision.market, auction), entry)
        if breaches:
            raise Refused(breaches)
        return Uploaded(auctions=auctions)


def _in_row(breach: Breach, row: int) -> Breach:
    changes = {"message": f"Row {row}: {breach.message}", "values": {"row": str(row), **breach.values}}
    return breach.model_copy(update=changes)
