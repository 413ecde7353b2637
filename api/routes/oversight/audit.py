"""What staff and auditors read of any process, in any market."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from sqlmodel import col, select
from temporalio.api.history.v1 import History

from api.auth import Overseer
from api.backend import TheBackend
from api.problems import Trouble, not_found
from audit.stories.scope import AmbiguousSubject, UnknownSubject
from audit.stories.telling import story, summary_of
from schemas.oversight.archive import ArchivedRun
from schemas.oversight.stories import ProcessSummary, Story, Subject
from schemas.records import Page
from schemas.values import Code, Id
from store import archive
from store.tables import ProcessRow
from venue.histories import as_json

router = APIRouter(prefix="/v1/audit", tags=["audit"])

Limit = Annotated[int, Query(ge=1, le=1000)]
_AUCTION = "namex/auction/AGRO.wheat"


@router.get("/story")
def tell_story(
    subject: Annotated[Subject, Query(examples=[_AUCTION, "AGRO.wheat:1:3"])],
    _: Overseer,
    backend: TheBackend,
    market: Code | None = None,
    limit: Limit = 100,
    after: Annotated[int, Query(ge=0, le=2**62)] = 0,
) -> Story:
    """Who did what and when, under which rule of which edition, with what values.

    `subject` is a process's id or name, or the id of a record such as an order. Name the `market` if several have it.
    """
    try:
        return story(backend.venue, subject, market, after=after, limit=limit)
    except UnknownSubject as error:
        raise Trouble(404, "not-found", str(error)) from error
    except AmbiguousSubject as error:
        raise Trouble(409, "ambiguous", str(error)) from error


@router.get("/processes")
def list_processes(
    _: Overseer,
    backend: TheBackend,
    market: Code | None = None,
    kind: Code | None = None,
    status: Id | None = None,
    limit: Limit = 100,
    after: Subject | None = None,
) -> Page[ProcessSummary]:
    """Every process that has taken a turn, by id."""
    query = select(ProcessRow).where(ProcessRow.id > (after or "")).order_by(ProcessRow.id).limit(limit + 1)
    if market:
        query = query.where(ProcessRow.market == market)
    if kind:
        query = query.where(col(ProcessRow.id).contains(f"/{kind}/", autoescape=True))
    if status:
        query = query.where(ProcessRow.status == status)
    with backend.venue.database.reading() as session:
        heads = session.exec(query).all()
    items = [summary_of(backend.venue.settings, head) for head in heads[:limit]]
    return Page(items=items, next=items[-1].id if len(heads) > limit else None)


@router.get("/runs")
def list_archived_runs(
    process: Annotated[Subject, Query(examples=[_AUCTION])],
    _: Overseer,
    backend: TheBackend,
    limit: Limit = 100,
    after: Annotated[int, Query(ge=0, le=2**62)] = 0,
) -> Page[ArchivedRun]:
    """A process's runs whose histories are in the archive, from the earliest. An open run is only in Temporal."""
    with backend.venue.database.reading() as session:
        runs = archive.runs(session, process)[after:]
    return Page(items=runs[:limit], next=str(after + limit) if len(runs) > limit else None)


@router.get("/runs/{run_id}/history", response_model=dict[str, object])
def read_archived_history(run_id: Id, _: Overseer, backend: TheBackend) -> Response:
    """In Temporal's own JSON."""
    with backend.venue.database.reading() as session:
        stored = archive.history_of(session, run_id)
    if stored is None:
        raise not_found(f"archived history of the run {run_id}")
    return Response(as_json(History.FromString(stored)), media_type="application/json")
