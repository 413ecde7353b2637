name: The opening price improves each minute until the volume is reached, the period ends, or the auction closes
market: namex
start: "2026-03-02 09:00"
until: "2026-03-03 12:00"
members: {AGRO: {client: true}, B1: {}, B2: {}}
steps:
  - &sale {as: AGRO, do: propose, ref: filled, commodity: sugar, side: sell, date: "2026-03-03", from: "11:00", to: "11:04",
     lots: 4, lot_size: 10, opening_price: "1000", price_step: "50", improve: {from: "11:01", to: "11:30", step: "100"}}
  - {<<: *sale, ref: prolonged, prolong: {step_minutes: 2, period_minutes: 2}, series: average_price}
  - {<<: *sale, ref: floor, opening_price: "200"}
  - {<<: *sale, ref: early, improve: {from: "10:59", to: "11:03", step: "100"}, refused: "3.1.5"}
  - {<<: *sale, ref: off-step, improve: {from: "11:01", to: "11:03", step: "75"}, refused: "3.1.5"}
  - {as: AGRO, do: set_price, auction: filled, price: "900", refused: "3.2.6"}
  - {at: "2026-03-03 11:00:30", as: B1, do: bid, auction: filled, ref: too-soon, lots: 2, price: "900", refused: "3.5.3"}
  - {at: "11:01:30", as: B1, do: bid, auction: filled, ref: a, lots: 2, price: "900"}
  - {at: "11:02:30", as: B2, do: bid, auction: filled, ref: b, lots: 2, price: "800"}
  - {at: "11:03:30", as: B2, do: bid, auction: filled, ref: c, lots: 1, price: "700", refused: "3.5.3"}
  - {as: B1, do: bid, auction: prolonged, ref: a, lots: 1, price: "750"}                 # closes at 11:06
  - {at: "11:05:30", as: B2, do: bid, auction: prolonged, ref: b, lots: 1, price: "500"}
expect:
  auctions:
    - {ref: filled, opening_price: "1000", last_opening_price: "800", status: accomplished}
    - {ref: floor, last_opening_price: "100", status: failed}
    - {ref: prolonged, last_opening_price: "500", closed_at: "2026-03-03 11:06:00"}
    # The average, 625, is half way between two steps.
    - {ref: prolonged, date: "2026-03-04", opening_price: "650", status: scheduled}
