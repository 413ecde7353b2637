name: Discrete auctions repeat until one finds a price, into the next day if need be
market: moex
start: "2026-03-03 10:59"
until: "2026-03-04 10:11"
instruments: {SHARE: {lot: 10, tick: "1", previous_close: "100"}}
members:
  A: {cash: "1000000"}
  S: {holdings: {SHARE: 1000}}
  T: {holdings: {SHARE: 1000}}
steps:
  - &buy {as: A, do: order, instrument: SHARE, ref: a1, side: buy, lots: 20, price: "101"}
  - {as: staff, do: end_discrete_auction, instrument: SHARE, refused: system}
  - {at: "11:00", as: staff, do: call_discrete_auction, instrument: SHARE}
  # A spread of 6% is too wide here, and within the main mode's 7%.
  - &sell {as: S, do: order, instrument: SHARE, ref: wide, side: sell, lots: 20, price: "107"}
  - {<<: *sell, as: T, ref: wide-too, lots: 1}
  - &market {as: A, do: order, instrument: SHARE, ref: market, side: buy, lots: 1, refused: "1.16.8.1"}
  - {as: staff, do: call_discrete_auction, instrument: SHARE, mode: main}
  - {<<: *buy, mode: main, ref: m1, lots: 1}
  - {<<: *sell, mode: main, ref: m2, lots: 1, price: "110"}
  - {<<: *market, mode: main, refused: "1.4.6.1"}

  - {at: "11:16", as: S, do: cancel, order: wide}
  - {<<: *sell, ref: s1, lots: 10, price: "100"}
  - {<<: *sell, as: T, ref: t1, lots: 10, price: "99"}
  - {as: S, do: cancel, order: m2}
  - {<<: *buy, mode: main, ref: m3}
  - {<<: *sell, as: T, mode: main, ref: m4}
  - {<<: *sell, mode: main, ref: m5}

  - {<<: *market, at: "11:31", ref: again, refused: []}
  - {<<: *market, mode: main, ref: again, refused: []}

  - {at: "18:30", as: staff, do: call_discrete_auction, instrument: SHARE}
  - {<<: *buy, at: "18:41", ref: no-closing-auction, refused: "1.1.3"}
  - {<<: *market, at: "2026-03-04 09:51", ref: no-opening-auction}
  - {<<: *buy, ref: a2, lots: 1, price: "108"}
  - {<<: *sell, ref: s2, lots: 1, price: "105"}
  - {at: "10:10", as: staff, do: end_discrete_auction, instrument: SHARE}
expect:
  trades:
    - {buy_order: a1, sell_order: t1, lots: 10, price: "100.5", at: "2026-03-03 11:30:00"}
    - {buy_order: a1, sell_order: s1, lots: 10, price: "100.5"}
    - {buy_order: again, sell_order: wide-too, price: "107", mode: main-t-plus}
    - {buy_order: again, sell_order: m4, price: "107", mode: main}
    - {buy_order: a2, sell_order: s2, price: "106.5", at: "2026-03-04 10:10:00"}
