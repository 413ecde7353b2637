"""The allocation language of the rule files."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any, Generic, Literal, Self

from pydantic import Field, model_validator

from engine.rules.documents import suggest
from engine.rules.expressions import Condition, Expression, F, Formula, Written
from engine.rules.facts import TRUTH, Later
from engine.rules.sections import Cited
from engine.rules.terms import ORDERED
from engine.rules.validation import Advice
from schemas.members.admission import Member
from schemas.values import GENERIC, Ref

TIE_BREAKERS = ("earliest", "latest", "at random")
_WORDS = ("best price", "most lots", "fewest lots", *TIE_BREAKERS)
_PRICES = ("last_winner", "last_winning_price", "first_losing_price", "average_price")
_OF_A_BID = ("bid", "member")


@dataclass(kw_only=True)
class Contending:
    """What the facts of a bid have in every allocation."""

    member: Annotated[Later[Member | None], "The bidder."]
    part: Annotated[
        Fraction | None, "For `share`: the lots that are left, divided by those that the tied bids ask."
    ] = None
    last_winning_price: Annotated[Decimal | None, "For `pays`: the worst price among the winners."] = None
    first_losing_price: Annotated[Decimal | None, "For `pays`: the next price that lost, or else the opening one."] = (
        None
    )
    average_price: Annotated[Decimal | None, "For `pays`: of the winners' prices, by their lots."] = None


class Criterion(Written[F]):
    """One of a few words, or `highest`, `lowest` or `first if` before an expression."""

    called = "[a criterion](allocation.md#ranking)"

    def __init__(self, source: str, scope: type) -> None:
        super().__init__(source, scope)
        self.expression: Expression[F] | None = None
        self.word = next((each for each in ("highest", "lowest", "first if") if source.startswith(f"{each} ")), source)
        if source in _WORDS:
            return
        if self.word == source:
            advice = suggest(source, _WORDS)
            raise Advice(f"'{source}' is no criterion", f"{advice} Or begin with 'highest', 'lowest' or 'first if'.")
        self.expression = Expression(source.removeprefix(self.word).strip(), scope)
        if self.expression.term.kind not in ((TRUTH,) if self.word == "first if" else ORDERED):
            problem = f"'{self.word}' cannot take {self.expression.term.kind}"
            raise Advice(problem, "Write 'first if' before a condition, and 'highest' or 'lowest' before a figure.")

    @property
    def expressions(self) -> list[Expression[F]]:
        return [self.expression] if self.expression else []

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other)

    def __hash__(self) -> int:
        return hash(self.source)


class Terms(Cited, Generic[F]):
    model_config = GENERIC

    takes_part: Condition[F] | None = Field(None, description="A bid for which this does not hold wins nothing.")
    rank: list[Criterion[F]] = Field(
        ["best price"],
        validate_default=True,
        min_length=1,
        description="What puts one bid ahead of another. Each breaks the ties of those before it, and time the rest.",
    )
    most_per_member: Formula[F] | None = Field(None, description="The most lots that one member may win.")
    last_order: Literal["fill partly", "pro rata", "pass over", "stop"] = Field(
        "fill partly", description="What happens to a bid for more lots than are left."
    )
    share: Formula[F] | None = Field(
        None, description="A tied bid's lots under `pro rata`. By default, spare lots go to the largest remainders."
    )
    may_exceed_the_offer: bool = Field(False, description="Whether shares that were rounded up are given in full.")
    least_award: Formula[F] | None = Field(None, description="A bid gets no part of its lots that is less than this.")
    price: Literal["as bid", "last winning price", "first losing price"] = Field(
        "as bid", description="What winners pay. An unfilled part counts as a losing bid."
    )
    pays: Formula[F] | None = Field(None, description="A formula in the place of `price`. Nobody pays beyond its bid.")

    @model_validator(mode="after")
    def _names_only_what_is_known_by_then(self) -> Self:
        for key, expression in self.expressions():
            late = {"pays": ("part",), "share": _PRICES, "when": (*_PRICES, "part", *_OF_A_BID)}
            for fact in expression.reads:
                if fact.is_among(late.get(key, (*_PRICES, "part"))):
                    raise Advice(f"'{key}' cannot know {fact.name}", "See who may name it in the rule reference.")
        return self

    @property
    def leaves_no_lot(self) -> bool:
        """Whether every lot is sold that anyone bids for."""
        limits = (self.takes_part, self.most_per_member, self.share, self.least_award)
        return self.last_order in ("fill partly", "pro rata") and not any(limits)

    def expressions(self) -> Iterator[tuple[str, Expression[F]]]:
        for key, value in self:
            for each in value if isinstance(value, list) else [value]:
                yield from ((key, inner) for inner in (each.expressions if isinstance(each, Written) else ()))


class Case(Terms[F], Generic[F]):
    model_config = GENERIC

    id: Ref = Field(description="A short name. A later edition changes or removes the case by it.")
    when: Condition[F] = Field(description="The sales that it is for. It cannot name a bid or its member.")


class Allocation(Terms[F], Generic[F]):
    model_config = GENERIC

    cases: list[Case[F]] = Field(
        [], description="The first that holds replaces the keys that it gives, and the clause. The rest stay."
    )

    @model_validator(mode="after")
    def _every_key_counts(self) -> Self:
        for terms in self.variants():
            if terms.last_order != "pro rata" and (terms.share or terms.may_exceed_the_offer):
                raise Advice("shares are computed only under 'pro rata'", "Write 'last_order: pro rata'.")
            if terms.pays and terms.price != "as bid":
                raise Advice("'pays' would overrule 'price'", "Write 'pays: remove', or 'price: as bid'.")
        return self

    def terms_for(self, facts: F) -> Terms[F]:
        return next((self._under(case) for case in self.cases if case.when.holds(facts)), self)

    def variants(self) -> list[Terms[F]]:
        return [self, *map(self._under, self.cases)]

    def forbid(self, where: str, *keys: str) -> None:
        """For the validator of a mechanism that has no use for these keys."""
        for terms in self.variants():
            for key in keys:
                if getattr(terms, key) != Terms.model_fields[key].default:
                    raise Advice(f"'{key}' has no meaning {where}", "Remove it.")

    def _under(self, case: Case[F]) -> Terms[F]:
        given: dict[str, Any] = {key: getattr(case, key) for key in case.model_fields_set & set(Terms.model_fields)}
        if given.keys() & {"price", "pays"}:
            given = {"price": "as bid", "pays": None} | given
        if given.get("last_order", "pro rata") != "pro rata":
            given = {"share": None, "may_exceed_the_offer": False} | given
        return self.model_copy(update=given)
