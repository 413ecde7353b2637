name: Only a better price or a greater volume in the last step prolongs, and never past the period
market: namex
start: "2026-03-02 09:00"
until: "2026-03-03 21:00"
members: {AGRO: {client: true}, B1: {}, B2: {}}
steps:
  - &sale {as: AGRO, do: propose, ref: volume, commodity: wheat, side: sell, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 10, lot_size: 100, opening_price: "15000", price_step: "50", prolong: {step_minutes: 2, period_minutes: 5}}
  - {<<: *sale, ref: quiet}
  - {<<: *sale, ref: purchase, side: buy}
  - {at: "2026-03-03 11:01", as: B1, do: bid, auction: volume, ref: a, lots: 6, price: "15200"}
  - {as: B1, do: bid, auction: quiet, ref: a, lots: 10, price: "15000"}
  - {as: B1, do: bid, auction: purchase, ref: a, lots: 10, price: "15000"}
  - {at: "11:07:59", as: B1, do: bid, auction: quiet, ref: b, improves: a, lots: 10, price: "15200"}   # before the last step
  - {at: "11:08:00", as: B2, do: bid, auction: volume, ref: b, lots: 2, price: "15000"}                # more volume: 11:12
  - {at: "11:09", as: B2, do: bid, auction: quiet, ref: c, lots: 5, price: "15200"}                    # equals the best
  - {as: B2, do: bid, auction: quiet, ref: d, lots: 1, price: "15275", refused: "3.4.9"}
  - {as: B2, do: bid, auction: volume, ref: c, lots: 1, price: "15300"}                                # not in the new last step
  - {as: B2, do: bid, auction: purchase, ref: b, lots: 1, price: "14950"}                              # 11:12
  - {at: "11:11", as: B2, do: bid, auction: purchase, ref: c, lots: 1, price: "14900"}                 # 11:14
  - {at: "11:13", as: B2, do: bid, auction: purchase, ref: d, lots: 1, price: "14850"}                 # 11:15, the period's end
  - {at: "11:14:30", as: B2, do: bid, auction: purchase, ref: e, lots: 1, price: "14800"}
expect:
  auctions:
    - {ref: volume, closed_at: "2026-03-03 11:12:00"}
    - {ref: quiet, closed_at: "2026-03-03 11:10:00"}
    - {ref: purchase, closed_at: "2026-03-03 11:15:00"}
