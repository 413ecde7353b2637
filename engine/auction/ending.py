"""What happens whenever a mini-session ends, or will not be held."""

from collections.abc import Iterable

from engine.decision import Decision
from engine.notices import discharge
from schemas.auction_registers import Auction, AuctionStatus
from schemas.commands import Breach

CONFIRM = "confirm-joint-auction"


def end(auction: Auction, status: AuctionStatus, reason: str | None, decision: Decision) -> Auction:
    for code in auction.unconfirmed:
        discharge(decision, code, CONFIRM, "lapsed")
    closed_at = decision.now if auction.status == "open" else None
    changes = {"status": status, "reason": reason, "closed_at": closed_at, "improves_at": None, "postponed_until": None}
    return decision.keep(auction.model_copy(update=changes))


def reason_of(breaches: Iterable[Breach]) -> str | None:
    return " ".join(dict.fromkeys(f"{breach.message} ({breach.clause})" for breach in breaches)) or None
