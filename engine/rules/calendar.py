"""Business days, and deadlines counted in them."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache
from typing import Annotated, Literal, Self, get_args

import holidays
from holidays.registry import COUNTRIES
from pydantic import AfterValidator, Field, model_validator

from engine.rules.documents import suggest
from engine.rules.sections import Cited, Section
from engine.rules.validation import Advice
from schemas.values import Day, TimeOfDay

Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_COUNTRIES = {code for _, code, *_ in COUNTRIES.values()}


def _known_country(code: str) -> str:
    if code not in _COUNTRIES:
        raise Advice(f"no holidays are known for '{code}'", suggest(code.upper(), _COUNTRIES))
    return code


class CalendarRules(Section, Cited):
    """Which days are business days."""

    key = "calendar"

    holidays_of: Annotated[str, AfterValidator(_known_country)] | None = None
    """The country whose public holidays and moved working days apply, such as RU."""
    weekend: list[Weekday] = Field(["saturday", "sunday"], max_length=6)
    """The days off of every week."""
    days_off: list[Day] = []
    """More days off."""
    working_days: list[Day] = []
    """Days that are business days whatever else says."""

    @model_validator(mode="after")
    def _no_day_is_both(self) -> Self:
        if both := set(self.days_off) & set(self.working_days):
            raise Advice(f"{min(both)} is both a day off and a working day", "Keep it in one list.")
        return self


class Calendar:
    def __init__(self, rules: CalendarRules, zone: tzinfo) -> None:
        self.zone = zone
        self._country = rules.holidays_of
        self._weekend = {get_args(Weekday).index(day) for day in rules.weekend}
        self._decreed = dict.fromkeys(rules.days_off, False) | dict.fromkeys(rules.working_days, True)

    def is_business_day(self, day: date) -> bool:
        if day in self._decreed:
            return self._decreed[day]
        public = _public_days(self._country, day.year) if self._country else {}
        return public.get(day, day.weekday() not in self._weekend)

    def shifted(self, day: date, business_days: int) -> date:
        """The day that many business days later, or earlier for a negative number."""
        direction = timedelta(days=1 if business_days > 0 else -1)
        for _ in range(abs(business_days)):
            day += direction
            while not self.is_business_day(day):
                day += direction
        return day

    def moment(self, day: date, at: time) -> datetime:
        return datetime.combine(day, at, self.zone).astimezone(UTC)

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(self.zone)

    def day_of(self, moment: datetime) -> date:
        return self.local(moment).date()


@cache
def _public_days(country: str, year: int) -> dict[date, bool]:
    """Whether each of a year's holidays and working weekend days is worked."""
    known = holidays.country_holidays(country, years=(year - 1, year, year + 1))
    return dict.fromkeys(known.weekend_workdays, True) | dict.fromkeys(known, False)


class DueTime(Cited):
    """A time of day, some days before or after the day that the clause counts from."""

    at: TimeOfDay
    """The time of day."""
    business_days_before: int = Field(0, ge=0, le=1000)
    business_days_after: int = Field(0, ge=0, le=1000)
    days_before: int = Field(0, ge=0, le=4000)
    days_after: int = Field(0, ge=0, le=4000)

    def counted_from(self, day: date, calendar: Calendar) -> datetime:
        day += timedelta(days=self.days_after - self.days_before)
        day = calendar.shifted(day, self.business_days_after - self.business_days_before)
        return calendar.moment(day, self.at)
