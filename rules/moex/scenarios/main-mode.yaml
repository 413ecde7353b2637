name: The main mode goes from pre-trading through post-trading to a closing auction, and settles at once
market: moex
start: "2026-03-03 09:51"
until: "2026-03-03 18:51"
instruments:
  SHARE: {lot: 10, tick: "0.01", previous_close: "100"}
  IDLE: {lot: 10, tick: "0.01", previous_close: "100"}
members:
  A: {cash: "100000"}
  B: {cash: "100000"}
  S: {holdings: {SHARE: 1000}}
steps:
  - &buy {as: A, do: order, instrument: SHARE, mode: main, ref: a1, side: buy, lots: 10, price: "100.01"}
  - &sell {as: S, do: order, instrument: SHARE, mode: main, ref: s1, side: sell, lots: 10, price: "100"}
  - &priceless {as: A, do: order, instrument: SHARE, mode: main, ref: early, side: buy, lots: 5, refused: "1.4.2.1"}
  - {<<: *buy, at: "18:05", ref: a2, price: "102"}
  - {<<: *sell, ref: s2}
  - {<<: *buy, at: "18:21", ref: a3, price: "104"}
  - {<<: *sell, ref: s3, price: "103"}
  - {<<: *sell, ref: waits, lots: 5, price: "105"}
  - {<<: *priceless, ref: market, refused: "1.4.5.2"}
  # The average since 18:00 is 102.75.
  - {<<: *priceless, at: "18:31", ref: a4, refused: []}
  - {<<: *priceless, as: B, ref: b4, refused: []}
  - {<<: *priceless, as: S, ref: s4, side: sell, lots: 7, refused: []}
  - {<<: *priceless, ref: both-sides, side: sell, refused: "1.3.8.2"}
  - {<<: *buy, ref: priced, refused: "1.4.4.2"}
  - {<<: *priceless, instrument: IDLE, refused: "1.3.2"}
  - {<<: *priceless, at: "18:41", ref: by-lots, refused: "1.4.7.2"}
  - {as: B, do: order, instrument: SHARE, mode: main, ref: b5, side: buy, amount: "10500"}
  - {<<: *buy, instrument: IDLE, ref: alone}
  - {<<: *priceless, at: "18:46", ref: by-lots-again, refused: "1.4.7.2"}
  - {<<: *priceless, at: "18:49", as: S, ref: s6, side: sell, lots: 9, refused: []}
expect:
  trades:
    - {buy_order: a1, sell_order: s1, price: "100.005", value: "10000.50", at: "2026-03-03 10:00:00"}
    - {buy_order: a2, sell_order: s2, price: "102"}
    - {buy_order: a3, sell_order: s3, price: "103.5", at: "2026-03-03 18:30:00"}
    - {buy_order: a4, sell_order: s4, lots: 5, price: "102.75", at: "2026-03-03 18:40:00"}
    - {buy_order: b4, sell_order: s4, lots: 2, price: "102.75"}
    - {buy_order: b5, sell_order: waits, lots: 5, price: "105", at: "2026-03-03 18:48:00"}
    - {buy_order: b5, sell_order: s6, lots: 5, price: "105"}
  security_orders: {B/b4: {status: withdrawn, left: 3}}
  accounts:
    A: {cash: "64312", blocked: "0", positions: {SHARE: 350}}
    B: {cash: "87445", blocked: "0", positions: {SHARE: 120}}
