name: A series opens at the last best price, takes changes between its auctions, and ends when it is withdrawn
market: namex
start: "2026-03-02 09:00"
until: "2026-03-10 09:00"
members: {AGRO: {client: true}, GONE: {client: true}, B1: {}, B2: {}}
steps:
  # It trades after 15:00, so the next day's deadline passes before each auction is held.
  - &sale {as: AGRO, do: propose, ref: daily, commodity: sugar, side: sell, date: "2026-03-03", from: "16:00", to: "16:10",
     lots: 4, lot_size: 10, opening_price: "60000", price_step: "100", series: best_price}
  - {<<: *sale, as: GONE, ref: orphan}
  - {as: staff, do: terminate, member: GONE}
  - {at: "2026-03-03 10:00", as: AGRO, do: set_lots, auction: daily, lots: 3}                       # for today only
  - {at: "16:01", as: B1, do: bid, auction: daily, ref: a, lots: 2, price: "60200"}
  - {as: B1, do: bid, auction: daily, ref: worse, improves: a, lots: 3, price: "60100", refused: "3.4.8"}
  - {as: B2, do: bid, auction: daily, ref: b, lots: 2, price: "60500"}
  - {at: "16:10:30", as: B1, do: bid, auction: daily, ref: late, lots: 1, price: "61000", refused: "3.5.7"}
  # Too late for Wednesday's auction, and in time for Thursday's.
  - {at: "17:00", as: AGRO, do: amend, auction: daily, date: "2026-03-04", lots: 6, refused: "3.1.1"}
  - {as: AGRO, do: amend, auction: daily, date: "2026-03-05", lots: 6, opening_price: "59000"}
  - {at: "2026-03-05 09:00", as: AGRO, do: withdraw_session, auction: daily}                        # Thursday only
  - {at: "2026-03-06 14:00", as: AGRO, do: withdraw, auction: daily}                                # from Tuesday
  - {as: AGRO, do: withdraw, auction: daily, refused: "3.1.9"}
expect:
  auctions:
    - {ref: daily, session: 1, date: "2026-03-03", lots: 3, opening_price: "60000", status: accomplished}
    - {ref: daily, session: 2, date: "2026-03-04", lots: 4, opening_price: "60500", status: failed}
    - {ref: daily, session: 3, date: "2026-03-05", lots: 6, opening_price: "59000", status: withdrawn}
    - {ref: daily, session: 4, date: "2026-03-06", lots: 6, opening_price: "59000", status: failed}
    - {ref: daily, session: 5, date: "2026-03-10", status: withdrawn}
    - {ref: orphan, status: cancelled, reason: "The client GONE is not at present admitted to trading. (2.16)"}
  trades: [{buyer: B2, lots: 2, price: "60500"}, {buyer: B1, lots: 1, price: "60200"}]
