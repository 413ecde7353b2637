name: An auction counts only with enough bidders, and a refused order makes no bidder
market: namex
start: "2026-03-02 09:00"
until: "2026-03-03 21:00"
members: {AGRO: {client: true}, B1: {}, B2: {}, BARRED: {}, ABROAD: {resident: false}}
steps:
  - &sale {as: AGRO, do: propose, ref: lonely, commodity: wheat, side: sell, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 10, lot_size: 100, opening_price: "15000", price_step: "50"}
  - {<<: *sale, ref: one-will-do, min_bidders: 1}
  - {<<: *sale, ref: three-needed, min_bidders: 3}
  - {<<: *sale, ref: export, export: yes}
  - {as: staff, do: suspend, member: BARRED}
  - {at: "2026-03-03 11:01", as: B1, do: bid, auction: lonely, ref: a, lots: 2, price: "15000"}
  - {as: B1, do: bid, auction: lonely, ref: b, lots: 2, price: "15100"}
  - {as: BARRED, do: bid, auction: lonely, ref: barred, lots: 1, price: "15000", refused: "3.3.10"}
  - {as: B2, do: bid, auction: lonely, ref: no-price, lots: 1, refused: "3.4.1"}
  - {as: B2, do: bid, auction: lonely, ref: no-lots, lots: 0, price: "15000", refused: "3.3.10"}
  - {as: ABROAD, do: bid, auction: lonely, ref: all-wrong, lots: 11, price: "14999", refused: ["3.3.2", "3.4.6", "3.4.9", "3.5.3"]}
  - {as: AGRO, do: bid, auction: lonely, ref: own, lots: 1, price: "15000", refused: "3.3.2"}
  - {as: B1, do: bid, auction: one-will-do, ref: a, lots: 4, price: "15000"}
  - {as: B1, do: bid, auction: three-needed, ref: a, lots: 4, price: "15000"}
  - {as: B2, do: bid, auction: three-needed, ref: a, lots: 4, price: "15000"}
  - {as: ABROAD, do: bid, auction: export, ref: a, lots: 1, price: "15000"}
  - {as: staff, do: reinstate, member: BARRED}
  - {as: BARRED, do: bid, auction: export, ref: a, lots: 2, price: "15000"}
  - {at: "11:10:00", as: B2, do: bid, auction: lonely, ref: on-the-stroke, lots: 1, price: "15000", refused: "3.5.7"}
expect:
  auctions:
    - {ref: lonely, status: failed, reason: "An auction needs two bidders, and there were 1. (3.6.9)"}
    - {ref: one-will-do, status: accomplished}
    - {ref: three-needed, status: failed}
    - {ref: export, status: accomplished}
  trades:
    - {in: one-will-do, buyer: B1, lots: 4}
    - {in: export, buyer: ABROAD, lots: 1}
    - {in: export, buyer: BARRED, lots: 2}
  refused_orders:
    - {ref: barred, clauses: ["3.3.10"]}
    - {ref: no-price, clauses: ["3.4.1"]}
    - {ref: no-lots, clauses: ["3.3.10"]}
    - {ref: all-wrong, member: ABROAD}
    - {ref: own, clauses: ["3.3.2"]}
    - {ref: on-the-stroke, clauses: ["3.5.7"]}
