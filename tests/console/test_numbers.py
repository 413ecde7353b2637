from datetime import UTC, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from api.console.chart import Point, chart_of
from api.console.fields import field_of
from api.console.typed import Typed, number
from api.console.wording import Wording, figure
from schemas.values import Code, Count, Figure, Model, Moment

prices = st.decimals(-(10**12), 10**12, places=4)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("15100", "15100"),
        (" 15 100 ", "15100"),
        ("15\u00a0100,50", "15100.50"),
        ("1\u202f500\u202f000.5", "1500000.5"),
        ("15'100.5", "15100.5"),
        ("15,100.50", "15100.50"),
        ("15.100,50", "15100.50"),
        ("1,500,000", "1500000"),
        ("0,125", "0.125"),
        ("99.125", "99.125"),
        ("1500,125", "1500.125"),
        ("−3,5", "-3.5"),
    ],
)
def test_a_number_is_read_as_it_was_meant(typed, meant):
    assert number(typed) == meant


@pytest.mark.parametrize("typed", ["15 1", "1,50,000", "1e5", "NaN", "15100 RUB", ",5", "1.2.3", "٣", "9" * 5000])
def test_what_is_no_number_is_refused(typed):
    with pytest.raises(ValueError, match="Write a number"):
        number(typed)


def test_a_comma_that_could_mean_thousands_is_not_guessed_at():
    with pytest.raises(ValueError, match=r"Write 15100 or 15\.100"):
        number("15,100")


@given(prices)
def test_a_number_that_is_shown_can_be_typed_back(price):
    assert Decimal(number(figure(price, 2))) == price


@given(st.lists(prices, min_size=1, max_size=8))
def test_a_chart_keeps_every_price_inside_it_and_the_higher_above(series):
    start = datetime(2026, 3, 3, tzinfo=UTC)
    chart = chart_of([Point(start + timedelta(seconds=n), price, 1) for n, price in enumerate(series)], Wording())
    heights = [mark.y for _, mark in sorted(zip(series, chart.marks, strict=True), key=lambda pair: pair[0])]
    assert heights == sorted(heights, reverse=True)
    assert all(0 <= mark.x <= 100 and 0 <= mark.y <= 100 for mark in chart.marks)


class Lot(Model):
    volume: Figure
    pieces: Count


class Sale(Model):
    lots: list[Lot]
    buyers: list[Code] = []
    rates: dict[Code, Figure] = {}
    opens_at: Moment
    public: bool = True


def filled(inputs):
    return Typed(field_of("", Sale.model_json_schema()).parts, inputs, Wording(ZoneInfo("Europe/Kyiv")))


def test_rows_lines_pairs_and_local_times_become_the_command():
    typed = filled(
        {
            **{"lots.0.volume": "30,5", "lots.0.pieces": "1 200", "lots.1.volume": "", "lots.1.pieces": ""},
            **{"buyers": "B1\r\n\r\n B2", "rates": "USD = 41,5", "opens_at": "2026-07-01T10:00", "public": "no"},
        }
    )
    assert Sale.model_validate(typed.body) == Sale(
        lots=[Lot(volume="30.5", pieces=1200)],
        buyers=["B1", "B2"],
        rates={"USD": "41.5"},
        opens_at=datetime(2026, 7, 1, 7, tzinfo=UTC),
        public=False,
    )


def test_each_mistake_is_named_by_its_input():
    typed = filled({"lots.0.pieces": "1", "lots.1.pieces": "2.5", "rates": "USD = 1\nUSD = 2", "opens_at": "noon"})
    assert set(typed.mistakes) == {"lots.1.pieces", "rates", "opens_at"}
