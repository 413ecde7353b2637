name: A joint auction needs every client's confirmation, shares its lots, and ends with a recall
market: namex
start: "2026-02-27 09:00"
until: "2026-03-04 09:00"
members: {C1: {client: true}, C2: {client: true}, C3: {client: true}, ABROAD: {client: true, resident: false}, S1: {}, S2: {}}
steps:
  - &pool {at: "16:00", as: C1, do: propose, ref: pool, commodity: sugar, side: buy, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 6, lot_size: 10, opening_price: "1000", price_step: "10", joint: {C1: 4, C2: 2}, series: best_price}
  - {<<: *pool, ref: unconfirmed, joint: {C1: 2, C2: 2, C3: 2}}
  - {<<: *pool, ref: once, series: null}
  - {<<: *pool, ref: alone, joint: {C1: 6}, refused: "1"}
  - {<<: *pool, ref: miscounted, joint: {C1: 4, C2: 3}, refused: "3.1.1"}
  - {<<: *pool, ref: with-bidder, joint: {C1: 4, S1: 2}, refused: "3.1.1"}
  - {<<: *pool, ref: empty-share, joint: {C1: 6, C2: 0}, refused: "3.1.1"}
  - {<<: *pool, ref: domestic, joint: {C1: 4, ABROAD: 2}, refused: "3.1.1"}
  # The proposals came after 15:00 on Friday, so confirmations are due on Monday.
  - {at: "2026-03-02 14:59", as: C2, do: confirm, auction: pool}
  - {as: C3, do: confirm, auction: pool, refused: "3.1.7"}
  - {as: C1, do: amend, auction: pool, joint: {C1: 2, C2: 2, C3: 2}, refused: "3.1.7"}
  - {as: C1, do: set_price, auction: pool, price: "900", refused: "3.2.6"}
  - {as: C1, do: withdraw_session, auction: pool, refused: "3.2.8"}
  - {as: C1, do: set_lots, auction: pool, lots: 5, refused: "3.2.10"}
  - {as: C2, do: confirm, auction: unconfirmed}
  - {as: C2, do: confirm, auction: once}
  - {as: C2, do: recall, auction: once, refused: "3.1.9"}
  - {at: "15:01", as: C3, do: confirm, auction: unconfirmed, refused: "3.1.7"}
  - {at: "2026-03-03 11:01", as: S1, do: bid, auction: pool, ref: a, lots: 3, price: "900"}
  - {as: S2, do: bid, auction: pool, ref: b, lots: 2, price: "1000"}
  - {as: C2, do: bid, auction: pool, ref: own, lots: 1, price: "800", refused: "3.3.2"}
  - {as: C3, do: recall, auction: pool, refused: "3.1.9"}
  - {as: C2, do: recall, auction: pool}
expect:
  auctions:
    - {ref: pool, date: "2026-03-03", status: accomplished}
    - {ref: pool, date: "2026-03-04", status: cancelled, reason: "C2 recalled the authorised client. (3.1.9)"}
    - {ref: unconfirmed, status: declined, reason: "No confirmation came from C3. (3.1.7)"}
    - {ref: once, status: failed}
  # Five lots at an average of 940: three for C1, and one and the spare one for C2.
  # C1 takes 900, is ahead and takes 1000, is behind and takes 900.
  trades:
    - {buyer: C1, seller: S1, lots: 2, price: "900"}
    - {buyer: C1, seller: S2, lots: 1, price: "1000"}
    - {buyer: C2, seller: S1, lots: 1, price: "900"}
    - {buyer: C2, seller: S2, lots: 1, price: "1000"}
  duties:
    - {member: C2, due: "2026-03-02 15:00:00", status: done}
    - {member: C2, status: done}
    - {member: C2, status: done}
    - {member: C3, status: lapsed}
