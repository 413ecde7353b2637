"""Market data of a securities market, as snapshots and as a stream."""

import asyncio
from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import APIRouter, Depends, Header, Query
from fastapi.sse import EventSourceResponse, ServerSentEvent

from api.auth import Reader, need_role
from api.backend import Backend, Paged, TheBackend
from api.boards import BookView, Listed, book_of
from engine.securities.listing import Listing
from schemas.book import Depth, PublicTrade
from schemas.commands import MEMBER_ROLES, OVERSEER_ROLES, Actor
from schemas.records import Between, Page
from schemas.securities.commands import BookStatus
from schemas.securities.registers import BookUpdate, Execution
from store.depth import sequence_of
from store.registers import StoredRegisters

router = APIRouter(prefix="/v1/markets/{market}/securities/{instrument}", tags=["securities: market data"])

MOST_DECISIONS_PER_UPDATE = 1000
POLLS_A_SECOND = 10
After = Annotated[int | None, Query(ge=0, le=2**62, description="The last sequence number that you have seen.")]


@router.get("/status")
def read_book_status(reader: Reader, listing: Listed, backend: TheBackend) -> BookStatus:
    with backend.venue.database.reading() as session:
        return BookView.read(backend, session, listing).status()


@router.get("/depth")
def read_security_depth(reader: Reader, listing: Listed, backend: TheBackend) -> Depth:
    """As many of the best prices as the period shows."""
    with backend.venue.database.reading() as session:
        return BookView.read(backend, session, listing).depth(reader)


@router.get("/trades")
def list_security_trades(reader: Reader, listing: Listed, backend: TheBackend, paging: Paged) -> Page[PublicTrade]:
    """The trades of one mode, whether it has a book or not, by time."""
    if not listing.mode.publishes_trades:
        need_role(reader, *OVERSEER_ROLES)
    where = {"market": listing.rules.market, "instrument": listing.instrument, "mode": listing.mode_code}
    page = backend.page(Execution, paging, ("at",), **where, side="buy")
    return Page(items=[execution.public() for execution in page.items], next=page.next)


@router.get("/updates")
def read_book_update(reader: Reader, listing: Listed, backend: TheBackend, after: After = None) -> BookUpdate:
    """One event of the stream, for those who would rather poll. Without `after` it is a snapshot."""
    return _update(backend, listing, reader, after)


def _with_book(listing: Listed) -> Listing:
    """A stream cannot answer 404 once it has begun."""
    book_of(listing)
    return listing


@router.get("/stream", response_class=EventSourceResponse)
async def stream_book(
    reader: Reader,
    listing: Annotated[Listing, Depends(_with_book)],
    backend: TheBackend,
    after: After = None,
    last_event_id: Annotated[int | None, Header(ge=0, le=2**62)] = None,
    seconds: Annotated[int, Query(ge=0, le=300, description="How long to stream before you reconnect.")] = 30,
) -> AsyncIterator[ServerSentEvent]:
    """Server-sent events, each like `/updates`, with its sequence number as its id.

    No trade or fill is skipped or repeated when you resume. Depth is always the latest.
    """
    clock, seen, status = asyncio.get_running_loop(), after if last_event_id is None else last_event_id, None
    until = clock.time() + seconds
    while not backend.closing.is_set():
        update = await asyncio.to_thread(_update, backend, listing, reader, seen)
        behind = seen is not None and update.sequence - seen == MOST_DECISIONS_PER_UPDATE
        if (update.sequence, update.status) != (seen, status):
            seen, status = update.sequence, update.status
            yield ServerSentEvent(data=update, id=str(seen))
        if not behind:
            if clock.time() >= until:
                return
            await _news(backend, listing, update.sequence)


async def _news(backend: Backend, listing: Listing, seen: int) -> None:
    """Wait for the book's next decision, but only a second, because a halt is none."""

    def sequence() -> int:
        with backend.venue.database.reading() as session:
            return sequence_of(session, book_of(listing))

    for _ in range(POLLS_A_SECOND):
        await asyncio.sleep(1 / POLLS_A_SECOND)
        if backend.closing.is_set() or await asyncio.to_thread(sequence) != seen:
            return


def _update(backend: Backend, listing: Listing, reader: Actor, after: int | None) -> BookUpdate:
    with backend.venue.database.reading() as session:
        view = BookView.read(backend, session, listing)
        after = view.sequence if after is None else min(after, view.sequence)
        upto = min(view.sequence, after + MOST_DECISIONS_PER_UPDATE)
        executions = StoredRegisters(session).select(
            Execution, market=view.process.market, process=str(view.process), sequence=Between(after + 1, upto)
        )
        public = listing.mode.publishes_trades or reader.role in OVERSEER_ROLES
        return BookUpdate(
            sequence=upto,
            status=view.status(),
            depth=view.depth(reader),
            trades=[each.public() for each in executions if public and each.side == "buy"],
            fills=[each for each in executions if reader.role in MEMBER_ROLES and each.member == reader.name],
        )
