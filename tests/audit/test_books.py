"""Markets with order books, given the commodity market's surveillance file."""

from tests.support.bundles import Forgery, audit, surveilled, told

THERE_AND_BACK = """
name: Two members pass the same lots there and back
market: {market}
start: "2026-05-12 09:00"
until: "2026-05-12 21:30"
instruments: {{X: {instrument}}}
members: {{A: {{cash: "900000"{holdings}}}, B: {{cash: "900000"{holdings}}}}}
steps:
  - &order {{at: "2026-05-12 11:00", as: A, do: order, instrument: X, ref: out, side: sell, lots: 3, price: "100"}}
  - {{<<: *order, as: B, side: buy}}
  - {{<<: *order, at: "12:00", as: B, ref: back}}
  - {{<<: *order, at: "12:00", ref: back, side: buy}}
expect:
  alerts: [{{pattern: there-and-back, members: [A, B], values: {{returned: {returned}}}}}]
"""
FUTURE = '{tick: "1", tick_value: "1", settlement_price: "100", risk_range: "10", price_limit: "20"}'
CALLED = f"""
name: A member who cannot meet a margin call is closed out
market: ncc
start: "2026-05-12 09:00"
until: "2026-05-12 18:30"
instruments: {{X: {FUTURE}}}
members: {{THIN: {{cash: "120"}}, DEEP: {{cash: "90000"}}}}
steps:
  - {{at: "2026-05-12 11:00", as: DEEP, do: order, instrument: X, ref: sell, side: sell, lots: 10, price: "100"}}
  - {{as: THIN, do: order, instrument: X, ref: buy, side: buy, lots: 10, price: "100"}}
  - {{at: "13:50", as: staff, do: settlement_price, instrument: X, price: "94"}}
expect:
  margin_calls: [{{member: THIN, status: closed_out}}]
"""


def assert_verifies(data):
    assert audit("export", "--data", data, "--out", data / "all.zip").exit_code == 0
    result = audit("verify", data / "all.zip", "--complete")
    assert result.exit_code == 0, result.output


def assert_order_is_told_until_it_is_filled(data):
    steps = told("A/out", data)
    assert [(step["by"]["name"], step["ref"]) for step in steps] == [("A", "out"), ("B", "out")]
    assert [each["fields"]["side"] for each in steps[0]["changes"]] == ["sell"]
    assert [each["key"].rsplit("/", 1)[1] for each in steps[1]["changes"] if each["new"]] == ["sell"]


def test_securities_are_surveilled_told_and_verified(tmp_path):
    share = '{lot: 10, tick: "0.01", previous_close: "100"}'
    terms = {"instrument": share, "holdings": ", holdings: {X: 30}", "returned": 30}
    data = surveilled(tmp_path, "moex", THERE_AND_BACK.format(market="moex", **terms))
    assert_order_is_told_until_it_is_filled(data)
    assert_verifies(data)


def test_derivatives_are_surveilled_told_and_verified(tmp_path):
    terms = {"instrument": FUTURE, "holdings": "", "returned": 3}
    data = surveilled(tmp_path, "ncc", THERE_AND_BACK.format(market="ncc", **terms))
    assert_order_is_told_until_it_is_filled(data)
    assert_verifies(data)


def test_a_margin_call_is_told_from_the_clearing_that_issued_it_through_the_close_out(tmp_path):
    data = surveilled(tmp_path, "ncc", CALLED)
    assert_verifies(data)
    (call,) = Forgery(data / "all.zip").rows("registers/margin_calls.jsonl")
    steps = told(call["id"], data)
    assert list(dict.fromkeys(step["process"].split("/")[1] for step in steps)) == [
        "clearing_house",
        "clearing",
        "margin_call",
        "close_out",
    ]
    changes = [change for step in steps for change in step["changes"]]
    assert any(each["register"] == "derivative_trades" and each["fields"]["member"] == "THIN" for each in changes)
    assert [each["fields"]["status"] for each in changes if each["register"] == "margin_calls"][-1] == "closed_out"
