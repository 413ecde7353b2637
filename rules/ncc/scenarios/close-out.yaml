name: With an empty book, an unpaid call is closed out against the other side at the price limit
market: ncc
start: "2026-03-03 10:00"
until: "2026-03-05 13:00"
instruments:
  FUT: {tick: "1", tick_value: "1", settlement_price: "1000", risk_range: "100", price_limit: "50"}
members: {LONG: {cash: "1000"}, SHORT: {cash: "100000"}}
steps:
  - {as: SHORT, do: order, instrument: FUT, ref: s, side: sell, lots: 10, price: "1000"}
  - {as: LONG, do: order, instrument: FUT, ref: b, side: buy, lots: 10, price: "1000"}
  # The day clearing leaves 700 against a margin of 1,000, so three contracts are too many.
  - {as: staff, do: settlement_price, instrument: FUT, price: "970"}
expect:
  trades:
    - {buyer: LONG, lots: 10}
    - {seller: LONG, lots: 3, price: "920", in_book: no}
  close_outs: [{member: LONG, ground: margin call, status: done}]
  accounts:
    LONG: {positions: {FUT: 7}}
