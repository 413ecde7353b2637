name: Proposals are amended, withdrawn and declined until their deadlines, and not after
market: namex
start: "2026-03-02 09:00"
until: "2026-03-04 21:00"
members: {AGRO: {client: true}, OTHER: {client: true}, B1: {}, B2: {}}
steps:
  - &sale {as: AGRO, do: propose, ref: moved, commodity: wheat, side: sell, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 10, lot_size: 100, opening_price: "15000", price_step: "50"}
  - {<<: *sale, ref: withdrawn}
  - {<<: *sale, ref: declined}
  - {<<: *sale, ref: kept}
  - {as: OTHER, do: amend, auction: moved, lots: 1, refused: "3.1.8"}
  - {as: OTHER, do: withdraw, auction: moved, refused: "3.1.9"}
  - {as: AGRO, do: amend, auction: moved, opening_price: "15001", refused: "1"}
  - {at: "14:59", as: AGRO, do: amend, auction: moved, date: "2026-03-04", from: "12:00", to: "12:10", lots: 3}
  - {as: AGRO, do: withdraw, auction: withdrawn}
  - {as: AGRO, do: withdraw, auction: withdrawn, refused: "3.1.9"}
  - {as: AGRO, do: amend, auction: withdrawn, lots: 5, refused: "3.1.8"}
  - {at: "15:01", as: AGRO, do: amend, auction: kept, date: "2026-03-05", refused: "3.1.8"}
  - {as: AGRO, do: withdraw, auction: kept, refused: "3.1.9"}
  # An amendment cannot bring an auction to a day whose list is closed.
  - {as: AGRO, do: amend, auction: moved, date: "2026-03-03", refused: "3.1.1"}
  - {at: "2026-03-03 10:00", as: staff, do: decline, auction: declined, reason: The session is full}
  - {at: "11:01", as: staff, do: decline, auction: kept, refused: "3.1.7"}
  - {as: B1, do: bid, auction: withdrawn, ref: a, lots: 1, price: "15000", refused: "3.3.1"}
  - {as: B1, do: bid, auction: declined, ref: a, lots: 1, price: "15000", refused: "3.3.1"}
  - {as: B1, do: bid, auction: moved, ref: early, lots: 1, price: "15000", refused: "3.3.1"}
  - {at: "2026-03-04 12:00", as: B1, do: bid, auction: moved, ref: a, lots: 3, price: "15000"}
  - {as: B2, do: bid, auction: moved, ref: b, lots: 4, price: "15050", refused: "3.4.6"}
  - {as: B2, do: bid, auction: moved, ref: c, lots: 1, price: "15050"}
expect:
  auctions:
    - {ref: moved, date: "2026-03-04", status: accomplished, closed_at: "2026-03-04 12:10:00"}
    - {ref: withdrawn, status: withdrawn, closed_at: null}
    - {ref: declined, status: declined, reason: The session is full}
    - {ref: kept, status: failed}
  trades: [{buyer: B2, lots: 1}, {buyer: B1, lots: 2}]
