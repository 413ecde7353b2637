name: From July a bidder may ask for less, and winners pay the highest losing bid
market: allowances
start: 2026-06-29 09:00
until: 2026-07-02 18:00
members: {STATE: {client: yes}, POWER: {}, STEEL: {}, CEMENT: {}}
steps:
  - {as: STATE, do: propose, ref: july, commodity: allowance, side: sell, date: 2026-07-02, from: 09:00, to: 11:00,
     lots: 100, lot_size: 500, opening_price: 60, price_step: 0.01}
  - {at: 2026-07-02 09:30, as: POWER, do: bid, auction: july, ref: half, lots: 50, price: 74.10, refused: 4}
  - {as: POWER, do: bid, auction: july, ref: a, lots: 40, price: 74.10}
  - {as: STEEL, do: bid, auction: july, ref: a, lots: 30, price: 72.50}
  - {as: CEMENT, do: bid, auction: july, ref: a, lots: 30, price: 71.25}
  - {as: STEEL, do: bid, auction: july, ref: b, lots: 10, price: 68}
expect:
  trades:
    - {buyer: POWER, lots: 40, price: 68}
    - {buyer: STEEL, lots: 30, price: 68}
    - {buyer: CEMENT, lots: 30, price: 68}
