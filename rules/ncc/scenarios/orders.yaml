name: Orders in two books draw on one collateral, and each clearing marks what has a price
market: ncc
start: "2026-03-03 09:30"
until: "2026-03-03 19:00"
instruments:
  OIL: {tick: "5", tick_value: "5", settlement_price: "1000", risk_range: "100", price_limit: "50", exchange_fee: "2", clearing_fee: "1"}
  # A point is worth 0.1 / 0.03, which is 3.33333.
  GAS: {tick: "0.03", tick_value: "0.1", settlement_price: "300", risk_range: "30", price_limit: "15"}
members: {ALFA: {cash: "1000"}, BETA: {cash: "100000"}, GAMMA: {cash: "320"}, IDLE: {}}
steps:
  - &oil {as: ALFA, do: order, instrument: OIL, ref: early, side: buy, lots: 1, price: "1000", refused: Supplement 1}
  - {<<: *oil, at: "10:00", ref: none, lots: 0, refused: "11.1"}
  - {<<: *oil, ref: off-tick, price: "1001", refused: "11.1"}
  - {<<: *oil, ref: iceberg, visible: 2, refused: "11.1"}
  - {<<: *oil, ref: too-high, price: "1055", refused: "1.1"}
  - {<<: *oil, as: IDLE, ref: penniless, refused: "14.3.4"}
  # An order that only rests takes 700 of ALFA's 1000. Each GAS takes 100.
  - {<<: *oil, ref: rests, lots: 7, refused: []}
  - {as: ALFA, do: order, instrument: GAS, ref: four, side: buy, lots: 4, price: "300", refused: ["14.3.3", "14.3.4"]}
  - {as: ALFA, do: reduce, order: rests, by: 1}
  - {as: ALFA, do: order, instrument: GAS, ref: gas, side: buy, lots: 4, price: "300"}
  # A purchase and a sale cannot both lose, so the sale takes nothing more.
  - {as: ALFA, do: order, instrument: OIL, ref: other-side, side: sell, lots: 6, price: "1050"}
  - {as: ALFA, do: cancel, order: other-side}
  - {as: BETA, do: cancel, order: rests, refused: system}
  - {as: BETA, do: order, instrument: GAS, ref: market, side: sell, lots: 9}
  - {as: BETA, do: order, instrument: OIL, ref: all-or-none, side: sell, lots: 7, price: "1000", balance: fill_or_kill}
  - {as: BETA, do: order, instrument: OIL, ref: some, side: sell, lots: 2, price: "995"}
  # GAMMA pays 50 too much for each of two, and has 120 free. That does not cover the loss and another 100.
  - {as: BETA, do: order, instrument: OIL, ref: dear, side: sell, lots: 2, price: "1050", visible: 1}
  - {as: GAMMA, do: order, instrument: OIL, ref: rash, side: buy, lots: 2}
  - {as: GAMMA, do: order, instrument: OIL, ref: again, side: buy, lots: 1, price: "990", refused: "14.1"}
  - {at: "13:50", as: staff, do: settlement_price, instrument: GAS, price: "301.5"}
  - {<<: *oil, at: "14:04", as: BETA, ref: paused}
  - {at: "18:40", as: staff, do: settlement_price, instrument: OIL, price: "995"}
expect:
  trades:
    - {in: GAS, buyer: ALFA, seller: BETA, lots: 4, price: "300", buy_order: gas, sell_order: market}
    - {in: OIL, buyer: ALFA, seller: BETA, lots: 2, price: "1000"}
    - {in: OIL, buyer: GAMMA, seller: BETA, lots: 2, price: "1050"}
  orders:
    - {ref: rests, status: live, filled_lots: 2, live_lots: 4}
    - {ref: gas, status: filled}
    - {ref: other-side, status: cancelled}
    - {ref: market, status: killed, filled_lots: 4}
    - {ref: all-or-none, status: killed, filled_lots: 0}
    - {ref: some, status: filled}
    - {ref: dear, status: filled}
    - {ref: rash, status: filled}
  # GAS gains 1005.00 - 1000.00 a contract by day. OIL has no price by day, and is marked from its trades at night.
  accounts:
    ALFA: {cash: "1004", blocked: "1000", positions: {OIL: 2, GAS: 4}}
    BETA: {cash: "100088", positions: {OIL: -4, GAS: -4}}
    GAMMA: {cash: "204", positions: {OIL: 2}}
  margin_calls: []
  clearings: [{id: 2026-03-03.day, status: done}, {id: 2026-03-03.night, status: done}]
