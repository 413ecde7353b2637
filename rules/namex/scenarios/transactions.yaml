name: A client sets the price or the lots, or withdraws, only as clauses 3.2.6 to 3.2.10 allow
market: namex
start: "2026-03-02 09:00"
until: "2026-03-03 11:20"
members: {AGRO: {client: true}, B1: {}, B2: {}}
steps:
  - &sale {as: AGRO, do: propose, ref: sale, commodity: sugar, side: sell, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 10, lot_size: 10, opening_price: "1000", price_step: "50"}
  - {<<: *sale, ref: purchase, side: buy}
  - {<<: *sale, ref: carbon, commodity: carbon_units}
  - {<<: *sale, ref: dropped}
  - {at: "2026-03-03 10:00", as: AGRO, do: set_price, auction: sale, price: "1200"}
  - {as: AGRO, do: set_price, auction: sale, price: "1210", refused: "3.2.6"}
  - {as: AGRO, do: set_price, auction: sale, price: "1100", session: 2, refused: system}
  - {as: B1, do: set_price, auction: sale, price: "50", refused: "3.2.6"}
  - {as: B1, do: set_lots, auction: sale, lots: 1, refused: "3.2.10"}
  - {as: AGRO, do: set_lots, auction: sale, lots: 0, refused: "3.2.10"}
  - {as: B1, do: withdraw_session, auction: sale, refused: "3.2.8"}
  - {as: AGRO, do: set_lots, auction: carbon, lots: 12}
  - {as: AGRO, do: withdraw_session, auction: dropped}
  - {at: "11:01", as: AGRO, do: withdraw_session, auction: sale, refused: "3.2.8"}
  - {as: AGRO, do: set_price, auction: sale, price: "1200", refused: "3.2.6"}
  - {as: AGRO, do: set_price, auction: sale, price: "900"}
  - {as: AGRO, do: set_lots, auction: sale, lots: 15}
  - {as: B1, do: bid, auction: sale, ref: a, lots: 12, price: "900"}
  - {as: B2, do: bid, auction: sale, ref: b, lots: 5, price: "950"}
  - {as: AGRO, do: set_lots, auction: sale, lots: 17, refused: "3.2.10"}
  - {as: AGRO, do: set_price, auction: purchase, price: "950", refused: "3.2.6"}
  - {as: AGRO, do: set_price, auction: purchase, price: "1050"}
  - {as: AGRO, do: set_lots, auction: carbon, lots: 13, refused: "3.2.10"}
  - {at: "11:09:00", as: AGRO, do: set_lots, auction: carbon, lots: 7}
  - {at: "11:09:01", as: AGRO, do: set_lots, auction: carbon, lots: 6, refused: "3.2.10"}
  - {at: "11:10", as: AGRO, do: set_price, auction: sale, price: "850", refused: "3.2.6"}
expect:
  auctions:
    - {ref: sale, lots: 15, opening_price: "1200", last_opening_price: "900", status: accomplished}
    - {ref: purchase, last_opening_price: "1050"}
    - {ref: carbon, lots: 7}
    - {ref: dropped, status: withdrawn}
  trades: [{buyer: B2, lots: 5, price: "950"}, {buyer: B1, lots: 10, price: "900"}]
