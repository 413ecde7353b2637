from datetime import date
from typing import Annotated

from fastapi import APIRouter, Query

from api.desk import Desk, TheDesk
from api.problems import not_found
from engine.rules.edition import Edition
from engine.rules.sections import EditionHead
from engine.rules.table import RuleSection, rule_table
from schemas.values import Code, Model
from store import editions

router = APIRouter(prefix="/v1/markets/{market}", tags=["rules"])

_HASH = r"^[0-9a-f]{64}$"


class Rulebook(Model):
    edition: str
    """The hash of the edition's text."""
    title: str
    applies_from: date
    sections: list[RuleSection]


@router.get("/rules")
def read_rules(
    market: Code,
    desk: TheDesk,
    edition: Annotated[str | None, Query(pattern=_HASH, description="A published edition's hash.")] = None,
) -> Rulebook:
    """The rules in force, or those of the edition that an answer names, each with its clause. No key is needed."""
    rules = _published(desk, market, edition) if edition else desk.rules(market)
    head = rules[EditionHead]
    return Rulebook(edition=rules.hash, title=head.title, applies_from=head.applies_from, sections=rule_table(rules))


def _published(desk: Desk, market: str, edition_hash: str) -> Edition:
    with desk.venue.database.reading() as session:
        if all(each.edition != edition_hash for each in editions.publications(session, market)):
            raise not_found(f"published edition with that hash in the market '{market}'")
    return desk.rules(market, edition_hash)
