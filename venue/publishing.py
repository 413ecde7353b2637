"""Changing the rules of a market that trades: never for the past, and not alone if its rules say so."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Literal

from sqlmodel import Session

from engine.machine import machines
from engine.rules.changes import changes
from engine.rules.edition import Edition
from engine.rules.publishing import Publishing
from engine.rules.sections import EditionHead, sections
from engine.vetting.succession import amendments_undone
from schemas.commands import SYSTEM, Actor
from schemas.messaging.notices import PUBLIC, Notice, publications_process
from store import clock, drafts, editions
from store.database import lock
from store.drafts import DraftRow
from store.journal import waiting_processes
from store.registers import TurnRegisters
from venue.rulebooks import NoRules, Rulebooks

_MOST_CHANGES = 100


class CannotPublish(Exception):
    pass


class NoSuchDraft(CannotPublish):
    pass


@dataclass(frozen=True)
class Plan:
    """What publishing an edition would do."""

    edition: Edition
    step: Literal["unchanged", "succeeded", "publish", "submit"]
    """An edition that a later one has succeeded can never apply again."""
    applies_at: datetime


class Publisher:
    """Works within one transaction, and keeps other publishers waiting until it ends."""

    def __init__(self, session: Session, rulebooks: Rulebooks) -> None:
        lock(session, "publications")
        self._session, self._rulebooks = session, rulebooks
        self._now = clock.now(session)

    def plan(self, edition: Edition, by: Actor, at_once: bool) -> Plan:
        """Raises `CannotPublish`."""
        day, applies_at = edition.applies_from, edition.calendar.moment(edition.applies_from, time())
        published = editions.publications(self._session, edition.market)
        if [each.edition for each in published if each.applies_from == day][-1:] == [edition.hash]:
            return Plan(edition, "unchanged", applies_at)
        if last_decision := editions.last_decision_at(self._session, edition.market):
            present = max(self._now, last_decision + timedelta.resolution)
            if any(each.applies_from > day and each.applies_at <= present for each in published):
                return Plan(edition, "succeeded", applies_at)
            if day < edition.calendar.day_of(present) and not at_once:
                raise CannotPublish(
                    f"{edition.folder} applies from {day}, which has passed, and the past is not rewritten. "
                    "Give a later 'applies_from' in an edition that extends it, or publish with --now."
                )
            applies_at = max(applies_at, present)
        self._mind_waiting_processes(edition)
        if not any(terms.second_person for terms in self.terms(edition.market)):
            return Plan(edition, "publish", applies_at)
        if by.key_id is None:
            raise CannotPublish(f"The rules of {edition.market} ask for two people, so each needs a staff key.")
        return Plan(edition, "submit", applies_at)

    def terms(self, market: str) -> list[Publishing]:
        """What the edition in force, and any that is published for later, ask of a publication."""
        published = editions.publications(self._session, market)
        begun = sum(each.applies_at <= self._now for each in published)
        binding = [self._rulebooks.edition(self._session, each.edition) for each in published[max(begun - 1, 0) :]]
        return [edition[Publishing] for edition in binding if Publishing in edition]

    def carry_out(self, plan: Plan, by: Actor, at_once: bool) -> None:
        edition = plan.edition
        if plan.step not in ("publish", "submit"):
            return
        for draft in drafts.waiting(self._session, edition.market):
            if draft.folder == edition.folder:
                drafts.end(self._session, draft, "replaced", by)
        if plan.step == "publish":
            self._put_in_force(plan, by.name)
        else:
            editions.add(self._session, edition.hash, edition.folder, edition.files)
            drafts.submit(self._session, edition.market, edition.hash, edition.folder, at_once, by)

    def approve(self, draft: DraftRow, by: Actor) -> Plan:
        """Raises `CannotPublish`."""
        if by.name.casefold() == draft.submitted_by.casefold():
            raise CannotPublish(f"{draft.submitted_by} submitted this draft, so someone else must approve it.")
        edition = self._rulebooks.edition(self._session, draft.edition)
        plan = self.plan(edition, by, draft.at_once)
        if plan.step == "succeeded":
            raise CannotPublish(f"A later edition than {edition.folder} is in force by now.")
        if plan.step != "unchanged":
            self._put_in_force(plan, draft.submitted_by, by.name)
        drafts.end(self._session, draft, "approved", by)
        return plan

    def reject(self, draft: DraftRow, by: Actor) -> None:
        drafts.end(self._session, draft, "rejected", by)

    def draft(self, start_of_hash: str, market: str | None = None) -> DraftRow:
        """Raises `NoSuchDraft`."""
        found = [each for each in drafts.waiting(self._session, market) if each.edition.startswith(start_of_hash)]
        if len(found) != 1:
            raise NoSuchDraft(f"{len(found) or 'No'} drafts with the hash {start_of_hash} wait for approval.")
        return found[0]

    def mind_amendments(self, market: str) -> None:
        """Raises `CannotPublish` if an edition that is still to come would undo one that comes before it."""
        published = editions.publications(self._session, market)
        to_come = max(sum(each.applies_at <= self._now for each in published) - 2, 0)
        known = {
            each.applies_from: self._rulebooks.edition(self._session, each.edition) for each in published[to_come:]
        }
        for mistake in amendments_undone(list(known.values())):
            raise CannotPublish(f"{mistake.problem}. {mistake.suggestion} Publish both together.")

    def _put_in_force(self, plan: Plan, by: str, approved_by: str | None = None) -> None:
        edition, session = plan.edition, self._session
        displaced = displaced_by(edition, session, self._rulebooks)
        self._rulebooks.put_in_force(session, edition, edition.applies_from, plan.applies_at, by, approved_by)
        if displaced:
            notice = notice_of(
                edition, displaced, plan.applies_at, len(editions.history(session, edition.market)), self._now
            )
            registers = TurnRegisters(session)
            registers.keep([((Notice, notice.key()), notice)])
            registers.flush()

    def _mind_waiting_processes(self, edition: Edition) -> None:
        for process in waiting_processes(self._session):
            if process.market == edition.market and not machines()[process.kind].runs_under(edition):
                needed = ", ".join(f"'{need.key}'" for need in machines()[process.kind].needs if need not in edition)
                raise CannotPublish(f"{process} is not over, and could not go on without the section {needed}.")


def displaced_by(edition: Edition, session: Session, rulebooks: Rulebooks) -> Edition | None:
    """The edition that would apply on a draft's first day without it."""
    start = max(clock.now(session), edition.calendar.moment(edition.applies_from, time()))
    try:
        return rulebooks.in_force(session, edition.market, start)
    except NoRules:
        return None


def notice_of(edition: Edition, displaced: Edition, applies_at: datetime, number: int, now: datetime) -> Notice:
    """It says nothing of the sections that only staff may read."""
    public = [each for each in changes(displaced, edition) if sections()[each.rule.partition(".")[0]].public]
    told = [str(change) for change in public if not change.rule.startswith("edition.")]
    start = f"{edition.calendar.local(applies_at):%Y-%m-%d %H:%M}"
    head = f"New rules apply from {start}: {edition[EditionHead].title} ({edition.hash[:12]})."
    return Notice(
        market=edition.market,
        process=publications_process(edition.market),
        entry=number,
        line=1,
        at=now,
        to=PUBLIC,
        topic="edition",
        clause=terms.clause if (terms := edition.get(Publishing)) else SYSTEM,
        text=" ".join([head, *told[:_MOST_CHANGES], *(["The rules have the rest."] if told[_MOST_CHANGES:] else [])]),
    )
