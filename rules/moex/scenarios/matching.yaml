name: Orders match by price and time, and settle on the next business day, which follows a holiday
market: moex
start: "2026-03-06 10:04"
until: "2026-03-10 17:02"
instruments: {SHARE: {lot: 10, tick: "0.01", previous_close: "100"}}
members:
  A: {cash: "1000000"}
  B: {cash: "1000000"}
  S: {holdings: {SHARE: 1000}}
  T: {cash: "2000", holdings: {SHARE: 1000}}
steps:
  - {as: staff, do: assign_functions, member: S, liquidity_provider: true}
  - {as: staff, do: assign_functions, member: B, liquidity_provider: true}
  - &sell {as: S, do: order, instrument: SHARE, ref: s1, side: sell, lots: 10, price: "100"}
  - {<<: *sell, as: T, ref: t1}
  - {<<: *sell, ref: s2}
  - &buy {as: A, do: order, instrument: SHARE, ref: a1, side: buy, lots: 4, price: "100"}
  # Neither the fill, nor the cancel, nor the reduction costs s1 its place.
  - {as: T, do: cancel, order: t1}
  - {as: S, do: reduce, order: s1, by: 2}
  - {as: A, do: cancel, order: s1, refused: system}
  - {<<: *buy, as: B, ref: b1, lots: 6}
  - {<<: *sell, as: T, ref: t2, lots: 5, price: "101"}
  - {<<: *buy, ref: one-price, lots: 10, price: "101", one_price: true}
  - {<<: *buy, as: B, ref: passive, lots: 1, price: "101", balance: enqueue_or_kill}
  - {<<: *buy, as: B, ref: all, lots: 6, price: "101", balance: fill_or_kill}
  - {<<: *buy, as: B, ref: some, lots: 7, price: "101", balance: kill_balance}
  - {as: S, do: order, instrument: SHARE, ref: market, side: sell, lots: 3}
  - {<<: *sell, ref: timed, lots: 5, price: "99", active_from: "11:00"}
  - {<<: *buy, as: B, ref: b2, lots: 5, price: "99.50"}
  - {<<: *sell, at: "11:10", ref: quote, lots: 5, price: "102", quote: true}
  - {<<: *buy, ref: no-quotes, lots: 5, price: "102", internal_only: true}
  - {<<: *buy, as: B, ref: other-quote, lots: 1, price: "102", quote: true}
  # A market order needs what it will cost: 2040 for two lots.
  - {as: T, do: order, instrument: SHARE, ref: too-dear, side: buy, lots: 2, refused: "1.3.1"}
  - {as: A, do: order, instrument: SHARE, ref: a2, side: buy, lots: 2}
  - {<<: *buy, at: "2026-03-09 12:00", ref: holiday, refused: "1.1.3"}
  # The limits now lie around the close, 102.
  - {<<: *buy, at: "2026-03-10 16:59", ref: low, price: "81.59", refused: "1.3.4"}
  - {<<: *sell, as: B, ref: not-yet-delivered, price: "122.40", refused: "1.3.1"}
  - {<<: *sell, at: "17:01", as: B, ref: delivered, price: "122.40"}
expect:
  trades:
    - {buy_order: a1, sell_order: s1, lots: 4, price: "100", settlement_code: Y1, settles_on: "2026-03-10"}
    - {buy_order: b1, sell_order: s1, lots: 4, price: "100"}
    - {buy_order: b1, sell_order: s2, lots: 2, price: "100"}
    - {buy_order: one-price, sell_order: s2, lots: 8, price: "100"}
    - {buy_order: some, sell_order: t2, lots: 5, price: "101"}
    - {buy_order: one-price, sell_order: market, lots: 2, price: "100"}
    - {buy_order: b2, sell_order: timed, lots: 5, price: "99.50", at: "2026-03-06 11:00:00"}
    - {buy_order: a2, sell_order: quote, lots: 2, price: "102"}
  security_orders:
    B/passive: {status: killed, traded: 0}
    B/all: {status: killed, traded: 0}
    B/some: {status: killed, left: 2}
    S/market: {status: killed, left: 1}
    A/no-quotes: {status: killed}
    B/other-quote: {status: killed}
    S/quote: {status: withdrawn, left: 3, reason: The trading period ended.}
  closing_prices: {SHARE: "102"}
  accounts:
    A: {cash: "983960", blocked: "0", positions: {SHARE: 160}}
    B: {cash: "983975", blocked: "0", positions: {SHARE: 160}}
    S: {cash: "27015", positions: {SHARE: 730}}
    T: {cash: "7050", positions: {SHARE: 950}}
