name: Each trading day convenes the next business day, with no order to prompt it
market: moex
start: "2026-03-06 10:04"
until: "2026-03-10 19:30"
instruments: {SHARE: {lot: 10, tick: "0.01", previous_close: "100"}}
members: {A: {cash: "1000"}}
steps:
  - {as: A, do: order, instrument: SHARE, ref: only, side: buy, lots: 1, price: "100"}
expect:
  # Monday 9 March is a day off.
  trading_days: {"2026-03-06": closed, "2026-03-10": evening session}
