name: Spoofing in a future is seen when staff ask for a review, and a second review sees nothing twice
market: ncc
start: "2026-03-03 10:05"
until: "2026-03-03 10:30"
instruments:
  OIL: {tick: "5", tick_value: "5", settlement_price: "1000", risk_range: "100", price_limit: "50"}
members: {SLY: {cash: "100000"}, TAKER: {cash: "100000"}}
steps:
  - {as: TAKER, do: order, instrument: OIL, ref: takes, side: sell, lots: 40, price: "1000"}
  - &bait {as: SLY, do: order, instrument: OIL, ref: bait-1, side: sell, lots: 50, price: "1005"}
  - &buys {as: SLY, do: order, instrument: OIL, ref: purchase-1, side: buy, lots: 5, price: "1000"}
  - {as: SLY, do: cancel, order: bait-1}
  # The cancellation takes 39 lots, which is under 80%.
  - {<<: *bait, at: "10:10", ref: reduced}
  - {as: SLY, do: reduce, order: reduced, by: 11}
  - {<<: *buys, ref: beside-reduced}
  - {as: SLY, do: cancel, order: reduced}
  - {<<: *bait, at: "10:15", ref: bait-2}
  - {as: SLY, do: reduce, order: bait-2, by: 10}
  - {<<: *buys, ref: purchase-2}
  - {as: SLY, do: cancel, order: bait-2}
  # A review falls in the middle of the third.
  - {<<: *bait, at: "10:20", ref: bait-3}
  - {<<: *buys, ref: purchase-3}
  - {at: "10:20:10", as: staff, do: review}
  - {as: staff, do: request_explanation, alert: alert-1, member: SLY, question: Why did you cancel?}
  - {at: "10:20:40", as: SLY, do: cancel, order: bait-3}
  - {at: "10:30", as: staff, do: review}
expect:
  sightings:
    - {pattern: spoofing, alert: alert-1, first: {ref: bait-1}, second: {ref: purchase-1}, third: {lots: 50}}
    - {pattern: spoofing, alert: alert-1, first: {ref: bait-2}, second: {ref: purchase-2}, third: {lots: 40}}
    - {pattern: spoofing, alert: alert-1, first: {ref: bait-3}, second: {ref: purchase-3}, third: {lots: 50}}
    - {pattern: repeat-offender, alert: alert-2, first: {ref: bait-1}, second: {ref: bait-2}, third: {ref: bait-3}}
  alerts:
    - {pattern: spoofing, members: [SLY], product: OIL}
    - {pattern: repeat-offender, members: [SLY], product: OIL}
