name: A purchase series at the best price opens at the lowest price among the last auction's winners
market: namex
start: "2026-03-02 09:00"
until: "2026-03-04 11:05"
members: {MILL: {client: true}, S1: {}, S2: {}}
steps:
  - {as: MILL, do: propose, ref: daily, commodity: corn, side: buy, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 4, lot_size: 10, opening_price: "14000", price_step: "100", series: best_price}
  - {at: "2026-03-03 11:01", as: S1, do: bid, auction: daily, ref: a, lots: 2, price: "13900"}
  - {as: S2, do: bid, auction: daily, ref: b, lots: 2, price: "13600"}
expect:
  auctions:
    - {ref: daily, session: 1, status: accomplished}
    # 3.1.4
    - {ref: daily, session: 2, status: open, opening_price: "13600"}
