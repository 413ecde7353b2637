name: Collateral that never came is taken back although it is blocked, and staff hear of missing prices and a default
market: ncc
start: "2026-03-03 10:00"
until: "2026-03-03 19:30"
instruments:
  FUT: {tick: "1", tick_value: "1", settlement_price: "1000", risk_range: "100", price_limit: "400"}
members: {LONG: {cash: "1000"}, SHORT: {cash: "5000"}, MAKER: {cash: "5000"}}
steps:
  - {as: SHORT, do: order, instrument: FUT, ref: s, side: sell, lots: 10, price: "1000"}
  - {as: LONG, do: order, instrument: FUT, ref: b, side: buy, lots: 10, price: "1000"}
  - {as: staff, do: reverse_transfer, member: LONG, entry: 1, amount: "900"}
  - {as: staff, do: reverse_transfer, member: LONG, entry: 1, amount: "101", refused: system}
  - {as: MAKER, do: order, instrument: FUT, ref: b, side: buy, lots: 10, price: "1000"}
  - {at: "18:40", as: staff, do: settlement_price, instrument: FUT, price: "1000"}
expect:
  margin_calls: [{member: LONG, amount: "900", status: closed_out}]
  notices_on:
    price-missing: [{to: "@staff", clause: "12.5", at: "2026-03-03 14:00:00"}]
    correction: [{to: LONG}]
    default: [{to: "@staff", clause: "25.1", at: "2026-03-03 18:05:00"}]
