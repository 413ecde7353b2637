"""An edition as a table that someone who knows the rulebook can read."""

from collections.abc import Mapping
from datetime import tzinfo
from inspect import cleandoc
from itertools import groupby
from typing import Any, Literal

from pydantic import BaseModel

from engine.rules.checks import Check, Checks
from engine.rules.edition import Edition
from engine.rules.expressions import Condition, Formula, shown
from engine.rules.provisions import Provision, provisions
from engine.rules.sections import sections
from schemas.values import Model

NOTHING = "(none)"
RuleKind = Literal["check", "condition", "formula", "value"]
_KINDS: dict[type, RuleKind] = {Check: "check", Condition: "condition", Formula: "formula"}


class RuleRow(Model):
    name: str
    """The keys that lead to it within its section, such as checks.price-on-step."""
    kind: RuleKind
    clause: str | None
    sample: bool
    """Whether the value is an example, because the rulebook gives none."""
    says: str
    """What a check requires; otherwise the expression or the value."""
    when: str | None
    """The cases that a check applies to, if not all."""
    message: str | None
    """What a check tells whoever breaks it."""
    meaning: str
    """What Tradehall uses it for."""
    file: str
    line: int


class RuleSection(Model):
    key: str
    about: str
    rows: list[RuleRow]


def rule_table(edition: Edition, *, confidential: bool = False) -> list[RuleSection]:
    """`confidential` adds the sections that only staff and auditors may read."""
    telling = (each for each in provisions(edition) if each.written or each.value)
    return [
        RuleSection(key=key, about=about(sections()[key]), rows=[row_of(each, edition) for each in within])
        for key, within in groupby(telling, lambda each: each.names[0])
        if confidential or sections()[key].public
    ]


def row_of(provision: Provision, edition: Edition) -> RuleRow:
    value, place = provision.value, provision.place(edition)
    check = value if isinstance(value, Check) else None
    return RuleRow(
        name=".".join(provision.names[1:]),
        kind=next((word for kind, word in _KINDS.items() if isinstance(value, kind)), "value"),
        clause=provision.clause,
        sample=provision.sample,
        says=_worded(check.require if check else value, edition.zone),
        when=_worded(check.when, edition.zone) if check and check.when else None,
        message=_worded(check.message, edition.zone) if check else None,
        meaning=" ".join(provision.meaning.split()),
        file=place.file,
        line=place.line,
    )


def about(kind: type) -> str:
    """The first paragraph of a class's own docstring."""
    return " ".join(cleandoc(vars(kind).get("__doc__") or "").split("\n\n")[0].split())


def _worded(value: Any, zone: tzinfo) -> str:
    if isinstance(value, BaseModel):
        return "applies"  # It has nothing to set but its clause.
    if isinstance(value, Checks | Mapping):
        return NOTHING
    return " ".join((shown(value, zone) or NOTHING).split())
