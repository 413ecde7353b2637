"""The base model, and the bounded values that every other type is made of."""

import re
from datetime import UTC, date, datetime, time
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    StringConstraints,
    WithJsonSchema,
)


class Model(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        use_attribute_docstrings=True,
        validate_by_name=True,
        serialize_by_alias=True,
    )


GENERIC = ConfigDict(use_attribute_docstrings=False)
"""For generic models. pydantic would look for their docstrings at each line that gives them a parameter."""


def plain(number: Decimal) -> str:
    """The one spelling of a number: no exponent and no trailing zeros."""
    digits = format(number, "f")
    if "." in digits:
        digits = digits.rstrip("0").rstrip(".")
    return "0" if digits == "-0" else digits


_FIGURE = r"[+-]?[0-9]{1,15}(\.[0-9]{1,9})?"
_is_figure = re.compile(_FIGURE).fullmatch
_has_control = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]").search


def _figure(given: object) -> Decimal:
    if isinstance(given, float):
        raise ValueError(f'send the number as a string, such as "{given}", so that it stays exact')
    text = plain(given) if isinstance(given, Decimal) else str(given).strip()
    if _is_figure(text):
        return Decimal(text)
    if "," in text:
        raise ValueError("write the number with a decimal point and no comma, such as 15000.50")
    raise ValueError("expected a number of at most 15 digits before the point and 9 after it")


def _not_yes_or_no(given: object) -> object:
    if isinstance(given, bool):
        raise ValueError("expected a whole number, not true or false")
    return given


def _countable(number: int) -> int:
    # A validator and not `le`, which would silently replace the bounds that a field gives itself.
    if abs(number) > 10**9:
        raise ValueError("expected a whole number of at most 1000000000")
    return number


def _one_line(text: str) -> str:
    if _has_control(text):
        raise ValueError("expected one line of text, with no control characters")
    return text


def _written_day(given: object) -> object:
    # pydantic would take a bare number for seconds since 1970.
    if isinstance(given, date) or (isinstance(given, str) and "-" in given[1:]):
        return given
    raise ValueError("write the date as year-month-day, such as 2026-03-10")


def _written_time(given: object) -> object:
    if isinstance(given, time):
        return given
    if isinstance(given, str) and re.fullmatch(r"[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?", given):
        return given.zfill(len(given) + (given[1] == ":"))
    raise ValueError("write the time as hours:minutes in the market's own zone, such as 15:00")


def _in_utc(moment: datetime) -> datetime:
    # Within one zone Python adds and compares wall-clock times, which is wrong when the clocks change.
    if not 1900 < moment.year < 9000:
        raise ValueError("the year is out of range")
    return moment.astimezone(UTC)


Exact = Annotated[Decimal, PlainSerializer(plain, return_type=str, when_used="json")]
"""A number that Tradehall computed. It is a string in JSON."""

Figure = Annotated[Exact, BeforeValidator(_figure), WithJsonSchema({"type": "string", "pattern": f"^{_FIGURE}$"})]
"""A price, quantity or sum that a person wrote."""

Count = Annotated[int, BeforeValidator(_not_yes_or_no), AfterValidator(_countable)]
"""A whole number that a person wrote. Whether zero or less will do is for the rules to say."""

Code = Annotated[str, StringConstraints(pattern=r"^\w[\w-]*$", max_length=32)]
"""Names a market, member, commodity or asset."""

Ref = Annotated[str, StringConstraints(pattern=r"^\w[\w.:-]*$", max_length=64)]
"""A sender's own name for a command."""

Id = Annotated[str, StringConstraints(pattern=r"^\w[\w.:-]*$", max_length=160)]
"""Names an auction, order or agreement within its market."""

Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=300), AfterValidator(_one_line)]
Day = Annotated[date, Field(ge=date(1971, 1, 1), le=date(2199, 12, 31)), BeforeValidator(_written_day)]
TimeOfDay = Annotated[time, BeforeValidator(_written_time)]
Moment = Annotated[AwareDatetime, AfterValidator(_in_utc)]
Side = Literal["buy", "sell"]


def opposite(side: Side) -> Side:
    return "sell" if side == "buy" else "buy"
