name: Every winner pays the lowest winning bid, and an auction that is not fully subscribed fails
market: allowances
start: 2026-03-02 09:00
until: 2026-03-05 18:00
members: {STATE: {client: yes}, POWER: {}, STEEL: {}, CEMENT: {}}
steps:
  - &march {as: STATE, do: propose, ref: march, commodity: allowance, side: sell, date: 2026-03-05, from: 09:00, to: 11:00,
     lots: 100, lot_size: 500, opening_price: 60, price_step: 0.01}
  - {<<: *march, ref: thin}
  - {<<: *march, ref: odd, as: POWER, lot_size: 1, date: 2026-03-03, refused: 2}
  - {as: POWER, do: withdraw, auction: march, refused: 2}
  - {at: 2026-03-03 12:01, as: STATE, do: amend, auction: march, lots: 200, refused: 2}
  - {as: POWER, do: bid, auction: march, ref: early, lots: 1, price: 70, refused: 3}
  - {at: 2026-03-05 09:30, as: POWER, do: bid, auction: march, ref: a, lots: 50, price: 74.10}
  - {as: POWER, do: bid, auction: march, ref: more, lots: 1, price: 75, refused: 4}
  - {as: STEEL, do: bid, auction: march, ref: a, lots: 30, price: 72.50}
  - {as: CEMENT, do: bid, auction: march, ref: a, lots: 40, price: 71.25}
  - {as: STEEL, do: bid, auction: march, ref: b, lots: 20, price: 68}
  - {as: CEMENT, do: bid, auction: march, ref: low, lots: 5, price: 59.99, refused: 4}
  - {as: STATE, do: bid, auction: march, ref: own, lots: 5, price: 80, refused: 3}
  - {as: POWER, do: bid, auction: thin, ref: a, lots: 50, price: 70}
expect:
  auctions:
    - {ref: march, status: accomplished}
    - {ref: thin, status: failed}
  trades:
    - {buyer: POWER, lots: 50, price: 71.25, buyer_fee: 75, seller_fee: 0}
    - {buyer: STEEL, lots: 30, price: 71.25, buyer_fee: 45}
    - {buyer: CEMENT, lots: 20, price: 71.25, buyer_fee: 30}
