name: Each halt ends by itself, a suspended member's package goes with its orders, and a deposit can be reversed
market: moex
start: "2026-03-03 10:50"
until: "2026-03-03 11:30"
instruments:
  SUSPECT: {lot: 1, tick: "0.01", previous_close: "100"}
  SHARE: {lot: 1, tick: "0.01", previous_close: "100"}
  THIRD: {lot: 1, tick: "0.01", previous_close: "100"}
members: {A: {cash: "100000"}, S: {holdings: {SHARE: 1000}}}
steps:
  - {as: S, do: order, instrument: SHARE, ref: near, side: sell, lots: 20, price: "100"}
  - {as: S, do: order, instrument: SHARE, ref: far, side: sell, lots: 500, price: "119"}
  - {as: A, do: order, instrument: THIRD, ref: low, side: buy, lots: 1, price: "90"}
  - {as: A, do: package, instrument: SHARE, ref: twap, side: buy, lots: 100, from: "11:00", to: "11:10", orders: 10}
  - {as: staff, do: open_placement, ref: issue, instrument: THIRD, seller: A, lots: 10, date: "2026-03-03", from: "11:05", to: "11:25"}
  - {at: "11:00:30", as: staff, do: suspend, member: A}
  - {at: "11:08:30", as: staff, do: reinstate, member: A}
  - {at: "11:10", as: staff, do: halt, instrument: SUSPECT}
  - {as: staff, do: halt, instrument: SUSPECT, refused: system}
  - {as: staff, do: halt, instrument: SUSPECT, cause: regulator}
  - {at: "11:11", as: staff, do: halt, cause: technical}
  - {as: staff, do: resume, instrument: THIRD}
  - &buy {as: A, do: order, instrument: THIRD, ref: spared, side: buy, lots: 1, price: "90"}
  - {<<: *buy, instrument: SHARE, ref: early, refused: "1.16.2"}
  - {at: "11:20", as: staff, do: resume}
  - {as: staff, do: resume, refused: system}
  - {<<: *buy, instrument: SHARE, ref: fine}
  - {<<: *buy, instrument: SUSPECT, ref: two-stand, refused: "1.16.2"}
  - {as: staff, do: resume, instrument: SUSPECT}
  - {<<: *buy, instrument: SUSPECT, ref: one-stands, refused: "1.16.2"}
  - {as: staff, do: resume, instrument: SUSPECT, cause: regulator}
  - {<<: *buy, instrument: SUSPECT, ref: none-stands}
  # Of the 1000 shares that S was credited with, 520 are sold or on offer.
  - {as: staff, do: reverse_transfer, member: S, entry: 1, refused: system}
  - {as: staff, do: reverse_transfer, member: S, entry: 2, refused: system}
  - {as: staff, do: reverse_transfer, member: S, entry: 1, amount: 480}
expect:
  trades: [{buyer: A, lots: 10, price: "100"}]
  auctions: [{ref: issue, status: cancelled}]
  packages: [{status: withdrawn, traded: 10}]
  accounts: {S: {positions: {SHARE: 520}}}
  corrections: [{what: deposit, member: S, amount: "480", by: staff}]
  notices_on:
    orders-withdrawn:
      - {to: A, text: "Withdrawn in THIRD.main-t-plus: low. The member was suspended."}
      - {to: A, text: "Withdrawn: the package twap. The member was suspended."}
