name: A package sends its orders over its window, within its deviation, and only in continuous trading
market: moex
start: "2026-03-03 10:59"
until: "2026-03-03 18:44"
instruments: {SHARE: {lot: 1, tick: "0.01", previous_close: "100"}}
members: {A: {cash: "1000000"}, GONE: {}, S: {holdings: {SHARE: 1000}}}
steps:
  - &ask {as: S, do: order, instrument: SHARE, ref: near, side: sell, lots: 11, price: "100"}
  - {<<: *ask, ref: far, lots: 100, price: "101"}
  - &package {as: A, do: package, ref: even, instrument: SHARE, side: buy, lots: 9, from: "11:00", to: "11:03", orders: 3}
  # Its first order may go only to 100.50, and finds two lots. The second makes up for it.
  - {<<: *package, ref: near, lots: 10, from: "12:00", to: "12:02", orders: 2, price: "105", deviation: {percent: "0.5"}}
  - {<<: *package, ref: changed, lots: 8, from: "13:00", to: "13:04", orders: 2}
  - {<<: *package, ref: late, lots: 2, from: "18:39", to: "18:43", orders: null, interval_seconds: 120}
  - {<<: *package, ref: past, from: "10:30", interval_seconds: 60, refused: ["1.21.3", "1.21.2"]}
  - {<<: *package, ref: wild, orders: 10, price: "100.001", deviation: {percent: "6", absolute: "6"}, variation_percent: "51", refused: "1.21.2"}
  - {as: staff, do: suspend, member: GONE}
  - {<<: *package, as: GONE, refused: "1.21.8"}
  - {<<: *package, at: "13:01", do: replace_package, package: changed, ref: change, lots: 6, from: "13:05", to: "13:09", orders: 2}
  - {at: "13:06", as: A, do: withdraw_package, package: changed}
  - {as: A, do: withdraw_package, package: changed, refused: system}
expect:
  trades:
    - {buy_order: "even#1.1", lots: 3, price: "100"}
    - {buy_order: "even#1.2", lots: 3}
    - {buy_order: "even#1.3", lots: 3}
    - {buy_order: "near#1.1", lots: 2, price: "100"}
    - {buy_order: "near#1.2", lots: 8, price: "101"}
    - {buy_order: "changed#1.1", lots: 4}
    - {buy_order: "changed#2.1", lots: 3}
    - {buy_order: "late#1.1", lots: 1}
  packages:
    - {ref: even, status: filled}
    - {ref: near, status: filled}
    - {ref: changed, version: 1, status: replaced, traded: 4}
    - {ref: changed, version: 2, status: withdrawn, traded: 3}
    - ref: late
      status: expired
      traded: 1
      last_refusal: A package's orders are taken only in the trading period, and within its window. (1.21.7)
