"""Expressions: what they mean, what is refused, and that no text can do harm."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Literal
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from engine.rules.checks import Checks
from engine.rules.expressions import Condition, Expression, Formula, Template
from engine.rules.facts import facts_of
from engine.rules.validation import Advice

MOSCOW = ZoneInfo("Europe/Moscow")


@dataclass
class Firm:
    code: str = "AGRO"
    status: Literal["admitted", "suspended"] = "admitted"


@dataclass
class Facts:
    lots: int = 3
    price: Decimal | None = Decimal("10.5")
    limit: Decimal | None = None
    export: bool = False
    sealed: bool | None = None
    member: Firm | None = None
    rivals: tuple[Firm, ...] = ()
    goods: frozenset[Literal["wheat", "corn"]] = frozenset(["wheat"])
    day: date = date(2026, 3, 10)
    opens: time = time(9, 30)
    now: datetime = datetime(2026, 3, 10, 8, tzinfo=UTC)
    step: timedelta = timedelta(minutes=2)


def value(source, **facts):
    return Expression(source, Facts).term.read(Facts(**facts))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("1 + 2 * 3", 7),
        ("10 - 2 - 3", 5),
        ("24 / 4 / 2", 3),
        ("-lots * -2", 6),
        ("0.1 + 0.2 = 0.3", True),
        ("price > 9.5", True),
        ("200 * 1.5%", 3),
        ("200 × 1.5 % ≥ 3", True),
        ("10 / 3 * 3 = 10", True),
        ("round_down(10 / 3 * 3, 1)", 10),
        ("round(0.01 / 3 * 1.5, 0.01)", Decimal("0.01")),
        ("round(-2.5, 1)", -3),
        ("round_up(101, 50)", 150),
        ("round_down(5, -2)", 4),
        ("min(4, lots, 7)", 3),
        ("max(1 / 3, 0.3) = 1 / 3", True),
        ("abs(1 - lots)", 2),
        ("0.3 is a multiple of 0.1", True),
        ("lots is not a multiple of 2", True),
        ("-lots in [-3, 0.5]", True),
        ("lots not in [1, 2]", True),
        ('"wheat" in goods and count(goods) = 1 and count(rivals) = 0', True),
        ("yes or no and no", True),
        ("not lots = 3 or yes", True),
        ("if export then 1 else if lots > 2 then 2 else 3", 2),
        ("day + 2 days", date(2026, 3, 12)),
        ("(2026-04-09 - day) / 1 day", 30),
        ("now + step * lots", datetime(2026, 3, 10, 8, 6, tzinfo=UTC)),
        ("step / 4 = 30 seconds and -step < 0 seconds", True),
        ("opens >= 9:30 and opens < 15:00", True),
    ],
)
def test_an_expression_means_what_a_reader_takes_it_to(source, expected):
    assert value(source) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("limit + 1", None),
        ("limit > 0", None),
        ("not limit > 0", None),
        ("lots / 0", None),
        ("lots is a multiple of 0", None),
        ("round(lots, 0)", None),
        ("day + 999999999 days", None),
        ('member.status = "admitted"', None),
        ("if sealed then 1 else 1", None),
        ("limit > 0 or yes", True),
        ("limit > 0 and no", False),
        ("limit > 0 and yes", None),
        ("limit is given", False),
        ("member is not given", True),
        ("lots / 0 is given", False),
        ("if limit is given then limit else 5", 5),
    ],
)
def test_what_is_computed_from_an_absent_value_is_absent(source, expected):
    assert value(source) == expected


def test_arithmetic_is_exact_beyond_the_default_precision_of_decimals():
    large = Decimal("999999999999999.999999999")
    assert Formula("price * price - 0.000000000000000001", Facts).value(Facts(price=large)) == Decimal(
        "999999999999999999999998000000"
    )
    assert Condition("price * price + 0.000000000000000001 > price * price", Facts).holds(Facts(price=large))


@pytest.mark.parametrize(
    ("source", "problem", "suggestion"),
    [
        ("prise > 1", "unknown fact 'prise'", "Did you mean 'price'?"),
        ('status = "admitted"', "unknown fact 'status'", "Did you mean 'member.status'?"),
        ("member.status = admitted", "unknown fact 'admitted'", 'Put text in quotes: "admitted".'),
        ('member.status = "admited"', "never 'admited'", "Did you mean 'admitted'?"),
        ('member.status in ["admitted", "suspend"]', "never 'suspend'", "Did you mean 'suspended'?"),
        ('"weat" in goods', "never 'weat'", "Did you mean 'wheat'?"),
        ("rund(price, 1) > 1", "unknown function", "Did you mean 'round'?"),
        ('lots > "3"', "cannot take a number and text", "It takes a number and a number."),
        ("now < 15:00", "cannot take a moment and a time of day", "a moment and a moment"),
        ("lots and export", "needs yes or no", "Compare"),
        ("lots + 1", "this gives a number", "gives yes or no"),
        ("price > 0,5", "decimal comma", "Write 0.5"),
        ("1 < lots < 5", "cannot follow each other", "a < b and b < c"),
        ("export && sealed", "'&' is out of place", "Write 'and'."),
        ("member.code = “AGRO”", "out of place", "straight quotes"),
        ('member.code = "AGRO', "out of place", "Close the text"),
        ("(lots > 1", "ends too soon", "Expected ')'"),
        ("lots is 3", "'3' is out of place", "compare values with ="),
        ("day > 2026-02-30", "out of range", "digits"),
        ("lots > 1234567890123456789", "out of range", "18"),
        ("lots in [1, price]", "written values", "Use 'or'"),
        ("(if export then 1 else no) = 1", "'then' gives a number", "same kind"),
        ("(" * 21 + "yes" + ")" * 21, "nested more than 20", "Split"),
        ("not " * 201 + "yes", "more than 200 parts", "Split"),
        ("yes" + " " * 2000, "longer than 2000", "Split"),
        (" or ".join(["export"] * 9), "more than 8 comparisons", "use 'in'"),
    ],
)
def test_a_mistake_is_named_with_a_way_to_mend_it(source, problem, suggestion):
    with pytest.raises(Advice) as refusal:
        Condition(source, Facts)
    assert problem in refusal.value.problem
    assert suggestion in refusal.value.suggestion


def test_a_message_shows_values_as_members_read_them():
    message = Template("{price * 2} by {now}, {limit}; {export}, {goods}, {opens}, {lots / 9}", Facts)
    assert message.filled(Facts(), MOSCOW) == "21 by 2026-03-10 11:00:00, (none); no, wheat, 09:30, 0.333333333"


@pytest.mark.parametrize("source", ["{lots", "{member}", "{rivals}", "{lots.__class__}", "{lots!r}", "{0:>9}", ""])
def test_a_message_holds_expressions_and_nothing_else_in_braces(source):
    with pytest.raises(Advice):
        Template(source, Facts)


def checks(*rules):
    written = [{"id": f"r{n}", "clause": str(n), "message": "No.", **rule} for n, rule in enumerate(rules)]
    return TypeAdapter(Checks[Facts]).validate_python(written)


def test_every_broken_check_is_reported_with_the_values_that_it_read():
    rules = checks({"require": "lots > 5"}, {"require": "lots > 0"}, {"when": "not export", "require": "price < 1"})
    assert [(each.rule, each.values) for each in rules.broken(Facts(), UTC)] == [
        ("r0", {"lots": "3"}),
        ("r2", {"price": "10.5", "export": "no"}),
    ]


def test_an_absent_value_never_passes_a_check_and_is_blamed_only_if_nothing_else_is():
    rules = checks({"require": "limit > 0"}, {"require": "lots > 5"})
    assert [each.rule for each in rules.broken(Facts(), UTC)] == ["r1"]
    assert [each.rule for each in rules.broken(Facts(lots=6), UTC)] == ["r0"]


def test_a_refusal_shows_nothing_of_a_group_that_the_rule_does_not_name():
    rules = checks({"require": "member is not given and count(rivals) = 0"})
    (breach,) = rules.broken(Facts(member=Firm(), rivals=(Firm("SECRET"),)), UTC)
    assert breach.values == {"member": "given", "rivals": "1 in all"}


def test_two_checks_cannot_share_an_id():
    with pytest.raises(ValidationError, match="2 checks have the id 'r0'"):
        checks({"require": "yes"}, {"id": "r0", "require": "yes"})


# The plain twin: an expression is drawn as its text together with a function that says what it comes to.


def lifted(apply, *parts):
    def come_to(facts):
        values = [part[1](facts) for part in parts]
        with suppress(ZeroDivisionError):
            return None if None in values else apply(*values)

    return come_to


def fact(name, convert):
    return name, lambda facts: None if getattr(facts, name) is None else convert(getattr(facts, name))


def combined(shapes, parts):
    return st.builds(
        lambda shape, a, b: (shape.format(f"({a[0]})", f"({b[0]})"), lifted(shapes[shape], a, b)),
        st.sampled_from(list(shapes)),
        parts,
        parts,
    )


ARITHMETIC = {
    "{} + {}": lambda a, b: a + b,
    "{} - {}": lambda a, b: a - b,
    "{} * -{}": lambda a, b: a * -b,
    "{} / {}": lambda a, b: a / b,
    "min({}, {})": min,
    "round_down({}, {})": lambda a, b: a - a % abs(b),
    "round({}, {})": lambda a, b: (1 if a > 0 else -1) * math.floor(abs(a / b) + Fraction(1, 2)) * abs(b),
}
COMPARISONS = {
    "{} < {}": lambda a, b: a < b,
    "{} >= {}": lambda a, b: a >= b,
    "{} = {}": lambda a, b: a == b,
    "{} != {}": lambda a, b: a != b,
    "{} is a multiple of {}": lambda a, b: (a / b).denominator == 1,
}
RANK = {False: 0, None: 1, True: 2}


def joined(word, a, b):
    return f"({a[0]}) {word} ({b[0]})", lambda facts: {"and": min, "or": max}[word](
        a[1](facts), b[1](facts), key=RANK.get
    )


constants = [(text, lambda _, text=text: Fraction(text)) for text in ("0", "1", "3", "0.1", "2.5", "9.5")]
numbers = st.recursive(
    st.sampled_from([*constants, *(fact(name, Fraction) for name in ("lots", "price", "limit"))]),
    lambda inner: combined(ARITHMETIC, inner),
    max_leaves=4,
)
truths = st.recursive(
    combined(COMPARISONS, numbers) | st.sampled_from([fact("export", bool), fact("sealed", bool)]),
    lambda inner: (
        st.builds(joined, st.sampled_from(["and", "or"]), inner, inner)
        | inner.map(lambda part: (f"not ({part[0]})", lifted(lambda truth: not truth, part)))
    ),
    max_leaves=3,
)
figures = st.none() | st.sampled_from(["0", "0.1", "10.5", "-3", "999999999999999.999999999"]).map(Decimal)
situations = st.builds(
    replace,
    st.just(Facts()),
    lots=st.integers(-3, 10) | st.just(2**70),
    price=figures,
    limit=figures,
    export=st.booleans(),
    sealed=st.none() | st.booleans(),
)


@settings(max_examples=150)
@given(st.lists(st.tuples(st.none() | truths, truths), min_size=1, max_size=4), st.lists(situations, max_size=4))
def test_checks_agree_with_the_plain_evaluator(rules, cases):
    compiled = checks(*({"when": when and when[0], "require": require[0]} for when, require in rules))
    for facts in cases:
        excused = [False if when is None else lifted(lambda truth: not truth, when)(facts) for when, _ in rules]
        verdicts = [max(excuse, rule[1][1](facts), key=RANK.get) for excuse, rule in zip(excused, rules, strict=True)]
        worst = min(verdicts, key=RANK.get)
        expected = [f"r{n}" for n, verdict in enumerate(verdicts) if verdict is worst and worst is not True]
        assert [breach.rule for breach in compiled.broken(facts, UTC)] == expected


@settings(max_examples=300)
@given(numbers, situations)
def test_formulas_agree_with_the_plain_evaluator(number, facts):
    got, exact = Formula(number[0], Facts).value(facts), number[1](facts)
    assert (got is None) == (exact is None)
    assert got is None or abs(Fraction(got) - exact) <= abs(exact) / 10**110


WORDS = [
    *facts_of(Facts),
    *["and", "or", "not", "in", "is", "given", "a", "multiple", "of", "if", "then", "else", "yes", "days", "seconds"],
    *["min(", "max(", "abs(", "round(", "count(", "(", ")", "[", "]", ", ", "+", "-", "*", "/", "<", ">=", "=", "!="],
    *["0", "1", "0.5", "5%", "999999999999999999", "9:30", "25:61", "2026-03-10", "0000-00-00", "9999-12-31", "'x'"],
]
OPERANDS = [*facts_of(Facts), "0", "-1", "0.000000000000000001", "999999999999999999", "999999999 days", "[1]", "'x'"]
SHAPES = [*(f"({{}}) {sign} ({{}})" for sign in ("+", "-", "*", "/", "<", "=", "in", "or", "is a multiple of"))]
SHAPES += ["max({}, {})", "round({}, {})", "abs({})", "count({})", "-({})", "if export then {} else {}", "[{}, {}]"]


def harmless(source):
    """It is refused with advice, or it gives a value."""
    with suppress(Advice):
        message = Template(f"{{{source}}}", Facts)
        for facts in (Facts(), Facts(price=None, member=Firm(), export=True)):
            assert isinstance(message.filled(facts, MOSCOW), str)


@settings(max_examples=400)
@given(st.text(max_size=40) | st.lists(st.sampled_from(WORDS), max_size=12).map(" ".join))
def test_any_text_is_refused_with_advice_or_gives_a_value(source):
    harmless(source)


def test_every_operator_is_harmless_on_every_kind_and_extreme_of_value():
    for shape in SHAPES:
        for first in OPERANDS:
            for second in OPERANDS:
                harmless(shape.format(first, second))


@pytest.mark.parametrize(
    "source",
    [
        " * ".join(["999999999999999999"] * 95),
        " / ".join(["0.000000000000000007"] * 85),
        "round(" * 19 + "1 / 7" + ", 1 / 3)" * 19,
        "- " * 199 + "lots",
        "not " * 199 + "export",
    ],
    ids=["product", "quotient", "nesting", "signs", "negations"],
)
def test_the_largest_expressions_still_give_a_value(source):
    assert value(source) is not None


@pytest.mark.parametrize(
    "source",
    ["__import__('os')", "lots.__class__", "member.__dict__", "eval('1')", "9 ** 9 ** 9", "(lambda: 1)()", "goods[0]"],
)
def test_python_is_not_part_of_the_language(source):
    with pytest.raises(Advice):
        Expression(source, Facts)
