name: Premiums are paid once, the earliest writer is assigned first, and what is left expires with its future
market: ncc
start: "2026-03-03 10:00"
until: "2026-03-04 11:00"
instruments:
  FUT: {tick: "1", tick_value: "1", settlement_price: "1000", risk_range: "100", price_limit: "50", last_day: 2026-03-03}
  CALL: &option {tick: "1", tick_value: "1", settlement_price: "20", price_limit: "50", last_day: 2026-03-03,
         option: {future: FUT, type: call, strike: "990", volatility: "0.3"}}
  PUT: {<<: *option, option: {future: FUT, type: put, strike: "990", volatility: "0.3", premium: margined, style: european}}
members: {HOLDER: {cash: "10000"}, ZEAL: {cash: "10000"}, AFTER: {cash: "10000"}, POOR: {cash: "19"}}
steps:
  - {as: ZEAL, do: order, instrument: CALL, ref: first, side: sell, lots: 2, price: "20"}
  - {as: AFTER, do: order, instrument: CALL, ref: second, side: sell, lots: 4, price: "20"}
  # A buyer can lose its premium and no more.
  - {as: POOR, do: order, instrument: CALL, ref: b, side: buy, lots: 1, price: "20", refused: "14.3.4"}
  - {as: POOR, do: order, instrument: CALL, ref: low, side: buy, lots: 1, price: "19"}
  - {as: HOLDER, do: order, instrument: CALL, ref: calls, side: buy, lots: 6, price: "20"}
  - {as: ZEAL, do: order, instrument: PUT, ref: puts, side: sell, lots: 1, price: "8"}
  - {as: HOLDER, do: order, instrument: PUT, ref: puts, side: buy, lots: 1, price: "8"}
  - {as: HOLDER, do: exercise, instrument: PUT, lots: 1, refused: "27.3"}
  - {as: HOLDER, do: exercise, instrument: CALL, lots: 3}
  - {as: HOLDER, do: exercise, instrument: CALL, lots: 4, refused: "27.1"}
  - {as: staff, do: settlement_price, instrument: FUT, price: "1010"}
  - {as: staff, do: settlement_price, instrument: PUT, price: "5"}
  - {at: "15:00", as: HOLDER, do: refuse_exercise, instrument: CALL, lots: 1}
  - {as: staff, do: settlement_price, instrument: FUT, price: "1030"}
  - {at: "2026-03-04 10:30", as: HOLDER, do: order, instrument: FUT, ref: late, side: buy, lots: 1, price: "1030", refused: "11.1"}
expect:
  trades:
    - {in: CALL, seller: ZEAL, lots: 2}
    - {in: CALL, seller: AFTER, lots: 4}
    - {in: PUT}
    - {in: FUT, kind: exercise, buyer: HOLDER, seller: ZEAL, lots: 2, price: "990"}
    - {in: FUT, kind: exercise, buyer: HOLDER, seller: AFTER, lots: 1, price: "990"}
    - {in: FUT, kind: exercise, buyer: HOLDER, seller: AFTER, lots: 2, price: "990"}
  # Five calls gain 40 each, six cost 20 each, and the put loses its 8.
  accounts:
    HOLDER: {cash: "10072", blocked: "0", positions: {FUT: 0, CALL: 0, PUT: 0}}
    ZEAL: {cash: "9968", blocked: "0"}
    AFTER: {cash: "9960", blocked: "0"}
    POOR: {cash: "19", blocked: "0"}
