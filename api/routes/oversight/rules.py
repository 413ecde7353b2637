import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Annotated

from fastapi import APIRouter, Path, Query
from sqlmodel import Session

from api.auth import Overseer, Staff
from api.backend import Backend, Paged, TheBackend
from api.problems import Trouble, not_found
from engine.rules.changes import RuleChange, changes
from engine.rules.edition import Edition
from engine.rules.sections import EditionHead
from engine.rules.table import RuleSection, rule_table
from schemas.oversight.publications import Publication
from schemas.records import Page
from schemas.values import Code, Model, Moment
from store import clock, drafts, editions
from store.registers import BadCursor
from venue.publishing import CannotPublish, NoSuchDraft, Publisher, displaced_by

router = APIRouter(prefix="/v1/markets/{market}", tags=["rules"])

_HASH = r"^[0-9a-f]{64}$"
DraftHash = Annotated[str, Path(pattern=_HASH, description="The draft's hash, so that only that very text is meant.")]


class Rulebook(Model):
    edition: str
    """The hash of the edition's text."""
    title: str
    applies_from: date
    sections: list[RuleSection]


class RuleDraft(Model):
    """An edition that has passed its scenarios, and waits for a second person."""

    edition: str
    folder: str
    applies_from: date
    at_once: bool
    """Whether it applies from its approval if its own day has passed."""
    submitted_at: Moment
    submitted_by: str
    changes: list[RuleChange]
    """Against the edition that would apply without it."""


@router.get("/rules")
def read_rules(
    market: Code,
    backend: TheBackend,
    edition: Annotated[str | None, Query(pattern=_HASH, description="A published edition's hash.")] = None,
) -> Rulebook:
    """The rules in force, or those of the edition that an answer names, each with its clause. No key is needed."""
    rules = _published(backend, market, edition) if edition else backend.rules(market)
    head = rules[EditionHead]
    return Rulebook(edition=rules.hash, title=head.title, applies_from=head.applies_from, sections=rule_table(rules))


@router.get("/rules/publications")
def list_publications(market: Code, _: Overseer, backend: TheBackend, paging: Paged) -> Page[Publication]:
    """Who published each edition and who approved it, earliest first."""
    with backend.venue.database.reading() as session:
        log = editions.log(session, market, clock.now(session))
    if not log:
        raise not_found(f"market '{market}'")
    if paging.after and not re.fullmatch("[0-9]{1,9}", paging.after):
        raise BadCursor
    rest = log[int(paging.after or 0) :]
    return Page(items=rest[: paging.limit], next=str(rest[paging.limit - 1].number) if rest[paging.limit :] else None)


@router.get("/rules/drafts")
def list_rule_drafts(market: Code, _: Overseer, backend: TheBackend) -> list[RuleDraft]:
    """What `tradehall rules publish` has submitted for approval: one draft at most for each edition's folder."""
    listed, rulebooks = [], backend.venue.rulebooks
    with backend.venue.database.reading() as session:
        if market not in editions.markets(session):
            raise not_found(f"market '{market}'")
        for draft in drafts.waiting(session, market):
            edition = rulebooks.edition(session, draft.edition)
            displaced = displaced_by(edition, session, rulebooks)
            found = changes(displaced, edition) if displaced else []
            fields = draft.model_dump(include=set(RuleDraft.model_fields))
            listed.append(RuleDraft(**fields, applies_from=edition.applies_from, changes=found))
    return listed


@router.post("/rules/drafts/{edition}/approval", status_code=201)
def approve_rule_draft(market: Code, edition: DraftHash, staff: Staff, backend: TheBackend) -> Publication:
    """Publish a draft. Whoever submitted it cannot."""
    with _publishing(backend) as (session, publisher):
        publisher.approve(publisher.draft(edition, market), staff)
        return [each for each in editions.log(session, market, clock.now(session)) if each.edition == edition][-1]


@router.delete("/rules/drafts/{edition}", status_code=204)
def reject_rule_draft(market: Code, edition: DraftHash, staff: Staff, backend: TheBackend) -> None:
    with _publishing(backend) as (_, publisher):
        publisher.reject(publisher.draft(edition, market), staff)


@contextmanager
def _publishing(backend: Backend) -> Iterator[tuple[Session, Publisher]]:
    try:
        with backend.venue.database.writing() as session:
            yield session, Publisher(session, backend.venue.rulebooks)
    except NoSuchDraft:
        raise not_found("draft with that hash that waits for approval") from None
    except CannotPublish as error:
        raise Trouble(409, "conflict", str(error)) from None


def _published(backend: Backend, market: str, edition_hash: str) -> Edition:
    with backend.venue.database.reading() as session:
        if all(each.edition != edition_hash for each in editions.publications(session, market)):
            raise not_found(f"published edition with that hash in the market '{market}'")
    return backend.rules(market, edition_hash)
