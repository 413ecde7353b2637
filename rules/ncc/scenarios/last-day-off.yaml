name: A last day that falls on a holiday adds no morning of trading
market: ncc
start: "2026-02-20 10:00"
until: "2026-02-24 11:00"
instruments:
  FUT: {tick: "1", tick_value: "1", settlement_price: "1000", risk_range: "100", price_limit: "50", last_day: 2026-02-23}
members: {LONG: {cash: "1000"}}
steps:
  - {at: "2026-02-24 10:30", as: LONG, do: order, instrument: FUT, ref: b, side: buy, lots: 1, price: "1000", refused: "11.1"}
