name: The clearing house settles obligations through trades without orders, and through orders that only it may rest
market: moex
start: "2026-03-03 11:00"
until: "2026-03-03 11:01"
instruments: {SHARE: {lot: 10, tick: "0.01", previous_close: "100"}}
members: {CCP: {cash: "100000", holdings: {SHARE: 1000}}, A: {cash: "100000"}, B: {cash: "100000"}}
steps:
  - &request {as: staff, do: register_trade, instrument: SHARE, mode: derivatives, buyer: A, seller: CCP, quantity: 15, price: "130"}
  - {<<: *request, mode: t-plus-settlement}
  - {<<: *request, mode: tech}
  - {<<: *request, mode: main-t-plus, refused: system}
  - {<<: *request, buyer: CCP, settlement_code: T0, refused: ["1.17.1", "1.18.1"]}
  - {<<: *request, buyer: NOBODY, quantity: 1000, refused: ["1.3.5", "1.3.1"]}
  - &sell {as: CCP, do: order, instrument: SHARE, mode: tech, ref: rests, side: sell, lots: 5, price: "100"}
  - {<<: *sell, ref: both-sides, side: buy, price: "90", refused: "1.3.8.2"}
  - {<<: *sell, as: A, ref: may-not-rest, side: buy, refused: "1.20.4"}
  - {<<: *sell, as: A, ref: on-close, side: buy, on_close: true, refused: "1.20.3"}
  - {<<: *sell, as: A, ref: takes, side: buy, lots: 2, balance: kill_balance}
  - &open {<<: *sell, do: negotiate, ref: to-all, open: true}
  - {<<: *open, as: A, ref: waits, side: buy, refused: "1.20.4"}
  - {<<: *open, as: A, ref: part, side: buy, lots: 2, balance: kill_balance}
  - {<<: *open, as: B, ref: rest, side: buy, balance: kill_balance}
expect:
  trades:
    - {mode: derivatives, quantity: 15, value: "1950", settles_on: "2026-03-05"}
    - {mode: t-plus-settlement, quantity: 15, settles_on: "2026-03-04"}
    - {mode: tech, quantity: 15}
    - {mode: tech, buy_order: takes, sell_order: rests, lots: 2}
    - {mode: tech, buy_order: part, sell_order: to-all, lots: 2}
    - {mode: tech, buy_order: rest, sell_order: to-all, lots: 3}
  security_orders: {B/rest: {status: killed, left: 2}}
  accounts: {A: {blocked: "9850"}, B: {blocked: "3000"}}
