name: An export auction in dollars takes the rate of its day, and is not held without one
market: namex
start: "2026-03-02 09:00"
until: "2026-03-03 12:00"
members: {ABROAD: {client: true, resident: false}, S1: {}, S2: {resident: false}}
steps:
  - &purchase {as: ABROAD, do: propose, ref: dollars, commodity: sugar, side: buy, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 2, lot_size: 100, opening_price: "500", price_step: "1", export: yes, currency: USD}
  - {<<: *purchase, ref: yuan, currency: CNY}
  - {<<: *purchase, ref: francs, currency: CHF, refused: system}
  - {as: staff, do: official_rate, currency: USD, date: "2026-03-02", rate: "79"}
  - {as: staff, do: official_rate, currency: USD, date: "2026-03-03", rate: "80.5"}
  - {as: staff, do: official_rate, currency: USD, date: "2026-03-04", rate: "82"}
  - {as: staff, do: official_rate, currency: CNY, date: "2026-02-16", rate: "11"}
  - {at: "2026-03-03 11:01", as: S1, do: bid, auction: dollars, ref: a, lots: 2, price: "490"}
  - {as: S2, do: bid, auction: dollars, ref: b, lots: 2, price: "495"}
expect:
  auctions:
    - {ref: dollars, status: accomplished}
    - {ref: yuan, status: cancelled, reason: "There is no rate of CNY for 2026-03-03. (4.7)"}
  # 200 t × 490 × 80.5 = 7,889,000 roubles, of which 0.1% is 7,889.
  trades: [{seller: S1, value: "98000", currency: USD, rate: "80.5", buyer_fee: "7889", seller_fee: "7889"}]
  # The client is a non-resident, so the fee is due without a delivery: ten business days after March.
  charges:
    - {member: ABROAD, type: variable_fee, amount: "7889", due: "2026-04-14 23:59:59"}
    - {member: S1, type: variable_fee, amount: "7889", due: "2026-04-14 23:59:59"}
    - {member: ABROAD, id: "subscription:2026"}
    - {member: S1, id: "subscription:2026"}
