name: Block auctions trade in the order of time, at the main book's midpoint
market: moex
start: "2026-03-03 11:50"
until: "2026-03-03 16:16"
instruments:
  SHARE: {lot: 1, tick: "0.01", previous_close: "100", block_trading: true}
  BOND: {lot: 1, tick: "0.01", previous_close: "99", face: "1000", block_trading: true}
  OFF: {lot: 1, tick: "0.01", previous_close: "100"}
  OFFBOND: {lot: 1, tick: "0.01", previous_close: "99", face: "1000"}
members:
  A: {cash: "1000000"}
  B: {cash: "1000000"}
  S: {holdings: {SHARE: 1000, BOND: 1000}}
  ABROAD1: {resident: false, cash: "100000"}
  ABROAD2: {resident: false, holdings: {SHARE: 10, BOND: 10}}
steps:
  - &bid {as: A, do: order, instrument: SHARE, ref: bid, side: buy, lots: 50, price: "100"}
  - &ask {as: S, do: order, instrument: SHARE, ref: ask, side: sell, lots: 10, price: "100.05"}
  # The best 100 lots to buy average 98.50. There are too few to sell, so the best price counts: the midpoint is 99.25.
  - {<<: *bid, instrument: BOND, ref: bond-1, price: "99"}
  - {<<: *bid, instrument: BOND, ref: bond-2, lots: 100, price: "98"}
  - {<<: *ask, instrument: BOND, ref: bond-3, price: "100"}
  - {as: staff, do: call_discrete_auction, instrument: "OFF"}

  - &block {at: "12:01", as: A, do: order, instrument: SHARE, mode: block-shares, ref: first, side: buy, lots: 100}
  - {<<: *block, as: B, ref: limited, lots: 50, price: "100"}
  - {<<: *block, as: B, ref: whole, balance: fill_or_kill}
  - {<<: *block, as: S, ref: seller, side: sell, lots: 150}
  - {<<: *block, ref: both-sides, side: sell, price: "120", refused: "1.3.8.2"}
  - {<<: *block, instrument: "OFF", balance: enqueue_or_kill, refused: ["1.11.2", "1.11.1", "1.2.6.8"]}
  - {<<: *block, as: ABROAD1, mode: block-shares-c, ref: c1, lots: 10}
  - {<<: *block, as: ABROAD2, mode: block-shares-c, ref: c2, side: sell, lots: 10}
  - {at: "12:02", as: staff, do: end_discrete_auction, instrument: "OFF"}

  # Halfway through the window the midpoint becomes 99.70.
  - {<<: *ask, at: "13:55", instrument: BOND, ref: bond-4, lots: 90, price: "101"}
  - &bonds {<<: *block, at: "14:01", instrument: BOND, mode: block-bonds, ref: bond-buyer, lots: 200}
  - {<<: *bonds, as: S, ref: bond-seller, side: sell, lots: 300}
  - {<<: *bonds, as: ABROAD1, mode: block-bonds-c, ref: c3, lots: 10}
  - {<<: *bonds, as: ABROAD2, mode: block-bonds-c, ref: c4, side: sell, lots: 10}
  - {as: staff, do: call_discrete_auction, instrument: OFFBOND}
  - {<<: *bonds, instrument: OFFBOND, one_price: true, refused: ["1.11.2", "1.11.1", "1.2.6.8", "1.11.6.3"]}
  - {as: staff, do: end_discrete_auction, instrument: OFFBOND}

  - {at: "15:00", as: A, do: cancel, order: bid}
  - {<<: *bid, ref: lower, price: "99.90"}
expect:
  trades:
    - {buy_order: first, sell_order: seller, lots: 100, price: "100.025", at: "2026-03-03 12:15:00"}
    - {buy_order: c1, sell_order: c2, price: "100.025"}
    - {buy_order: bond-buyer, sell_order: bond-seller, lots: 200, price: "99.475", value: "198950"}
    - {buy_order: c3, sell_order: c4, price: "99.475"}
    - {buy_order: limited, sell_order: seller, lots: 50, price: "99.975", at: "2026-03-03 16:15:00"}
  security_orders: {B/whole: {status: withdrawn, traded: 0}, S/bond-seller: {status: withdrawn, left: 100}}
