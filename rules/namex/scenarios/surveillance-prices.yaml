name: A rival who never competes, a price far from the average, and goods sold there and back each raise an alert
market: namex
start: "2026-03-02 09:00"
until: "2026-03-03 22:00"
members: {AGRO: {client: true}, B1: {client: true}, SHADOW: {}, B3: {}}
steps:
  - &sale {as: AGRO, do: propose, ref: a, commodity: wheat, side: sell, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 1, lot_size: 100, opening_price: "15000", price_step: "50"}
  - {<<: *sale, ref: b}
  - {<<: *sale, ref: c}
  - {<<: *sale, ref: d}
  - {<<: *sale, ref: back, as: B1, to: "11:20", lots: 3}
  - &loses {at: "2026-03-03 11:01", as: SHADOW, do: bid, auction: a, ref: low, lots: 1, price: "15000"}
  - &wins {as: B1, do: bid, auction: a, ref: high, lots: 1, price: "15050"}
  - {<<: *loses, auction: b}
  - {<<: *wins, auction: b}
  - {<<: *loses, auction: c}
  - {<<: *wins, auction: c}
  - {<<: *loses, auction: d}
  - {<<: *wins, auction: d}
  - {<<: *loses, auction: back, as: B3}
  - {<<: *wins, auction: back, as: AGRO, lots: 3, price: "21050"}
expect:
  alerts:
    # 50 over 15000 is 0.33%.
    - {pattern: cover-bidding, members: [B1, SHADOW], values: {meetings: 4, wins: 4, gain_percent: "0.33"}}
    # 6000 over 15050 is 39.87%.
    - {pattern: price-out-of-line, members: [AGRO, B1], values: {earlier_trades: 4, deviation_percent: "39.87"}}
    # 400 t went to B1, and 300 t came back.
    - {pattern: there-and-back, members: [AGRO, B1], values: {returned: 300, quantity: 700}, status: open}
