name: A sale needs its notice, and an additional one needs small lots or unsold ones
market: urb
start: "2026-06-19 08:00"
until: "2026-06-30 12:00"
members:
  FOREST: {}
  GROVE: {}
  BARRED: {}
  MILL: {cash: "10000"}
steps:
  - &early {at: "08:59", as: FOREST, do: announce, category: untreated_timber, side: sell, date: "2026-06-24", from: "10:00", step: "100",
     lots: [{ref: oak, quantity: 40, unit_price: "1000"}], refused: "14.11"}
  - &sale {<<: *early, at: "10:00", ref: june, refused: []}
  - {as: staff, do: suspend, member: BARRED}
  - {<<: *sale, ref: four-days, date: "2026-06-23", refused: "6.1"}
  - {<<: *sale, ref: gold, category: gold, refused: "2.1"}
  - {<<: *sale, ref: empty, lots: [], refused: "6.10"}
  - {<<: *sale, ref: teak, lots: [{ref: a, goods: teak, quantity: 0, unit_price: "1000"}], refused: ["6.8", "6.2"]}
  - {<<: *sale, ref: saturday, date: "2026-06-27", from: "09:14", step: "0.001", agent: nobody, refused: ["1.3", "10.2.2", "2.1", "8.2"]}
  - {<<: *sale, ref: two-quarters, delivery_to: "2026-07-01", refused: "6.2"}
  - {<<: *sale, ref: autumn, delivery_from: "2026-10-01", delivery_to: "2026-10-31", refused: "6.2"}
  - {<<: *sale, ref: boards, category: timber_products, lots: [{ref: a, quantity: 5, unit_price: "900"}],
     inspection_required: yes, performance_percent: 10, refused: ["6.6", "9.11"]}
  - {<<: *sale, as: BARRED, ref: barred, refused: "6.3"}
  - {<<: *sale, ref: too-early, type: additional, date: "2026-06-25", lots: [{ref: a, quantity: 30, unit_price: "1000"}], refused: "6.1"}
  - {<<: *sale, ref: summer, delivery_from: "2026-07-01", delivery_to: "2026-09-30"}
  - {<<: *sale, ref: declined}
  - {as: MILL, do: apply, auction: summer, lots: [oak]}
  - {as: MILL, do: apply, auction: declined, lots: [oak]}
  - {as: staff, do: cancel, auction: declined, reason: The lots failed verification}
  - {at: "2026-06-23 17:00", as: GROVE, do: withdraw, auction: summer, refused: "6.5"}
  - {as: FOREST, do: withdraw, auction: summer}
  - {at: "17:01", as: FOREST, do: withdraw, auction: june, refused: "6.5"}
  # Nobody bid for the oak. Five days after the 24th is the 29th.
  - &same {<<: *sale, at: "2026-06-26 10:00", ref: same-price, type: additional, repeats: june, date: "2026-06-29", refused: "6.1"}
  - &again {<<: *same, ref: too-late, date: "2026-06-30", lots: [{ref: oak, quantity: 40, unit_price: "900"}]}
  - {<<: *again, as: GROVE, ref: not-its-own, date: "2026-06-29"}
  - {<<: *again, ref: again, date: "2026-06-29", refused: []}
  - {as: staff, do: postpone, auction: again, date: "2026-06-28", from: "10:00", refused: ["10.4", "10.2.2"]}
  - {as: staff, do: postpone, auction: again, date: "2026-07-01", from: "10:00", refused: "6.2"}
  - {as: staff, do: postpone, auction: again, date: "2026-06-30", from: "11:00"}
  - {<<: *again, ref: short-notice, date: "2026-06-26", refused: ["6.1", "10.2.1"]}
  - &small {<<: *sale, at: "2026-06-29 10:00", ref: large, type: additional, date: "2026-06-30",
     lots: [{ref: a, quantity: "30.01", unit_price: "1000"}], refused: "6.1"}
  - {<<: *small, ref: small, lots: [{ref: a, quantity: 30, unit_price: "1000"}], refused: []}
expect:
  auctions:
    - {ref: june, status: failed, opening_price: "40000", closed_at: "2026-06-24 10:15:00"}
    - {ref: summer, status: withdrawn}
    - {ref: declined, status: declined}
    - {ref: again, status: failed, opening_price: "36000", closed_at: "2026-06-30 11:15:00"}
    - {ref: small, status: failed}
  accounts:
    MILL: {cash: "10000", blocked: "0"}
