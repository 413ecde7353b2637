name: The opening and closing auctions of the main mode T+, when they find a price and when they do not
market: moex
start: "2026-03-03 09:51"
until: "2026-03-03 19:07"
instruments:
  BUSY: &share {lot: 10, tick: "0.01", previous_close: "100", evening: true}
  FAR: {<<: *share, evening: false}
  THIN: {<<: *share, evening: false}
  QUIET: {<<: *share, evening: false}
members:
  A: {cash: "1000000"}
  B: {cash: "1000000"}
  S: {holdings: {BUSY: 1000, FAR: 1000, THIN: 1000, QUIET: 1000}}
steps:
  # Twelve lots trade at 100 or at 101, with demand left at both. So it is the higher, and the market order is first.
  - &buy {as: A, do: order, instrument: BUSY, ref: limit, side: buy, lots: 10, price: "101", balance: kill_balance}
  - &market {as: B, do: order, instrument: BUSY, ref: market, side: buy, lots: 5}
  - &sell {as: S, do: order, instrument: BUSY, ref: opening, side: sell, lots: 12, price: "100"}
  - {<<: *sell, ref: iceberg, visible: 2, refused: "1.16.3.2"}
  - &plain {as: A, do: order, instrument: FAR, ref: far-1, side: buy, lots: 1, price: "115"}
  - {<<: *sell, instrument: FAR, ref: far-2, price: "115"}

  - {<<: *plain, at: "10:05", instrument: BUSY, ref: early, lots: 10, price: "102"}
  - {<<: *plain, as: B, instrument: BUSY, ref: on-close, lots: 10, price: "102", on_close: true}
  - {as: B, do: order, instrument: BUSY, ref: too-soon, side: buy, amount: "5200", refused: "1.2.6.3"}
  - {as: B, do: order, instrument: BUSY, ref: by-amount, side: buy, amount: "5200", on_close: true}
  - {<<: *sell, instrument: THIN, ref: hidden, lots: 30, visible: 5}
  - {<<: *plain, instrument: THIN, ref: thin-1, lots: 2, price: "100"}
  - {<<: *sell, instrument: QUIET, ref: quiet-1, lots: 1, price: "103"}
  - {<<: *plain, instrument: QUIET, ref: quiet-2, price: "103"}

  # 5200 buys five lots. The order on close then goes before the earlier one at the same price.
  - {<<: *sell, at: "18:41", ref: closing, price: "102"}
  - {<<: *buy, ref: fleeting, refused: "1.16.7.2"}
  - {<<: *plain, ref: far-3}
  - {<<: *sell, instrument: FAR, ref: far-4, price: "115"}
  # The iceberg's whole balance counts, but is too little for this, so the call is extended.
  - {<<: *market, instrument: THIN, ref: thin-2, lots: 40}
  # Market orders alone give no price, so they trade at the last one.
  - {<<: *market, instrument: QUIET, ref: quiet-3}
  - {<<: *market, as: S, instrument: QUIET, ref: quiet-4, side: sell}

  - {<<: *market, at: "18:46", as: S, ref: at-close, side: sell}
  - {<<: *sell, ref: other-price, refused: "1.16.7.7.2"}
  - {<<: *sell, ref: passive, price: "102", balance: enqueue_or_kill, refused: "1.2.6.12"}
  - {<<: *buy, instrument: THIN, ref: fleeting-too, refused: "1.16.7.2"}
  - {<<: *sell, at: "18:49", instrument: THIN, ref: thin-3, lots: 4}
  - {<<: *plain, ref: far-5, refused: "1.16.7.7"}

  # In the evening 103 is nearer than 100 to the day's close, 102.
  - {<<: *plain, at: "19:01", instrument: BUSY, ref: evening-1, price: "103"}
  - {<<: *sell, ref: evening-2, lots: 1}
  - {<<: *plain, ref: no-evening, refused: "1.1.3"}
  - {<<: *market, at: "19:06", ref: late, on_close: true, refused: "1.16.5"}
expect:
  trades:
    - {buy_order: market, sell_order: opening, lots: 5, price: "101"}
    - {buy_order: limit, sell_order: opening, lots: 7, price: "101"}
    - {buy_order: thin-1, sell_order: hidden, lots: 2, price: "100"}
    - {buy_order: quiet-2, sell_order: quiet-1, lots: 1, price: "103"}
    - {buy_order: by-amount, sell_order: closing, lots: 5, price: "102"}
    - {buy_order: on-close, sell_order: closing, lots: 7, price: "102"}
    - {buy_order: on-close, sell_order: at-close, lots: 3, price: "102", at: "2026-03-03 18:46:00"}
    - {buy_order: early, sell_order: at-close, lots: 2, price: "102"}
    - {buy_order: thin-2, sell_order: hidden, lots: 28, price: "100", at: "2026-03-03 18:48:00"}
    - {buy_order: quiet-3, sell_order: quiet-4, lots: 5, price: "103", at: "2026-03-03 18:48:00"}
    - {buy_order: thin-2, sell_order: thin-3, lots: 4, price: "100"}
    - {buy_order: evening-1, sell_order: evening-2, lots: 1, price: "103"}
  security_orders:
    A/limit: {status: withdrawn, left: 3, reason: The opening auction ended.}
    A/far-1: {status: withdrawn, reason: The auction's price was out of bounds (1.16.3.5).}
    A/early: {status: withdrawn, left: 8}
    B/by-amount: {status: filled}
  closing_prices: {BUSY: "102", THIN: "100", QUIET: "103"}
  # Only the day's purchases are still blocked: 5050 + 5100 + 10200 + 32000 + 5150.
  accounts: {B: {blocked: "57500"}}
