name: An unsold lot is on offer in one auction at a time, and no auction opens on a day that has become a holiday
market: urb
start: "2026-05-04 10:00"
until: "2026-05-15 12:00"
members: {FOREST: {}}
steps:
  - &sale {as: FOREST, do: announce, ref: first, category: untreated_timber, side: sell, date: "2026-05-11", from: "10:00",
     step: "1000", lots: [{ref: oak, quantity: 20, unit_price: "5000"}]}
  - &repeat {<<: *sale, at: "2026-05-11 11:00", ref: again, type: additional, repeats: first, date: "2026-05-14",
     lots: [{ref: oak, quantity: 20, unit_price: "4500"}]}
  - {<<: *repeat, ref: twice, date: "2026-05-15", refused: "6.1"}
  - {as: FOREST, do: withdraw, auction: again}
  - {<<: *repeat, ref: instead, date: "2026-05-15"}
  - {as: staff, do: publish, applies_from: 2026-05-13, changes: {calendar: {days_off: [2026-05-15]}}}
expect:
  auctions:
    - {ref: first, status: failed}
    - {ref: again, status: withdrawn}
    - {ref: instead, status: cancelled, reason: 2026-05-15 is no longer a trading day.}
