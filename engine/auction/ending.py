"""What happens whenever a mini-session ends, or will not be held."""

from collections.abc import Iterable, Sequence

from engine.auction.extracts import Extracts
from engine.decision import Decision
from engine.members.standing import cited
from engine.notices import discharge, inform, notify, some_of
from schemas.auction.extracts import SessionEnded, extracts_process
from schemas.auction.registers import Auction, AuctionStatus, Concluded
from schemas.commands import Breach
from schemas.messaging.notices import PUBLIC
from schemas.values import plain

CONFIRM = "confirm-joint-auction"


def end(
    auction: Auction,
    status: AuctionStatus,
    reason: str | None,
    decision: Decision,
    *,
    bidders: Iterable[str] = (),
    agreements: Sequence[Concluded] = (),
) -> Auction:
    for code in auction.unconfirmed:
        discharge(decision, code, CONFIRM, "lapsed")
    leave_day(auction, decision, bidders, agreements)
    closed_at = decision.now if auction.status == "open" else None
    changes = {"status": status, "reason": reason, "closed_at": closed_at, "improves_at": None, "postponed_until": None}
    return decision.keep(auction.model_copy(update=changes))


def leave_day(
    auction: Auction, decision: Decision, bidders: Iterable[str] = (), agreements: Sequence[Concluded] = ()
) -> None:
    """The day's extracts need not wait for this auction any longer."""
    if Extracts in decision.rules and auction.date <= decision.today:
        parties = sorted({code for agreement in agreements for code in (agreement.buyer, agreement.seller)})
        ended = SessionEnded(ref=decision.next_ref(), ended_at=decision.now, bidders=sorted(bidders), parties=parties)
        decision.send(extracts_process(auction.market, auction.date), ended)


def cancel(auction: Auction, breaches: Sequence[Breach], decision: Decision) -> Auction:
    cancelled = end(auction, "cancelled", reason_of(breaches), decision)
    announce(cancelled, "auction-cancelled", breaches[0].clause, "is cancelled", decision)
    return cancelled


def announce(auction: Auction, topic: str, clause: str, what: str, decision: Decision) -> None:
    text = f"The auction {auction.id} of {auction.date} {what}. {auction.reason}"
    for reader in (PUBLIC, *auction.clients):
        notify(decision, reader, topic=topic, clause=clause, text=text)


def tell_result(auction: Auction, bidders: Iterable[str], agreements: Sequence[Concluded], decision: Decision) -> None:
    """Each client and bidder hears how the mini-session ended, and of its own agreements only."""
    own: dict[str, list[str]] = {code: [] for code in (*auction.clients, *sorted(bidders))}
    for each in agreements:
        for code in (each.buyer, each.seller):
            own[code].append(f"{each.id} ({each.lots} lots at {plain(each.price)})")

    for code, made in own.items():
        result = auction.reason or (f"Your agreements: {some_of(made)}." if made else "You have made no agreement.")
        inform(
            decision,
            [code],
            "auction-result",
            f"The auction {auction.id} of {auction.date} is {auction.status}. {result}",
        )


def reason_of(breaches: Iterable[Breach]) -> str | None:
    return " ".join(dict.fromkeys(map(cited, breaches))) or None
