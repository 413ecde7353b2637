name: Nothing trades by a second path while the market is closed or halted
market: moex
start: "2026-03-03 11:00"
until: "2026-03-04 10:00"
instruments: {BOND: {lot: 1, tick: "0.01", face: "1000"}, SHARE: {lot: 1, tick: "0.01", previous_close: "100"}}
members: {ISSUER: {holdings: {BOND: 100, SHARE: 5000}}, A: {cash: "100000"}}
steps:
  - {as: staff, do: open_placement, ref: new, instrument: BOND, mode: placement-off-book, method: fixed price, price: "100",
     seller: ISSUER, lots: 100, date: "2026-03-03", last_date: "2026-03-05", from: "12:00", to: "17:00"}
  - {at: "12:01", as: A, do: bid, auction: new, ref: a, lots: 10}
  # 1.2.6.1: one lot is shown, so the refusal would be the same if nothing were hidden behind it.
  - {as: ISSUER, do: order, instrument: SHARE, ref: lone, side: sell, lots: 1, price: "100"}
  - {as: A, do: order, instrument: SHARE, ref: sweep, side: buy, lots: 5000, refused: "1.3.1"}
  - {as: staff, do: halt, instrument: SHARE}
  - &direct {as: staff, do: register_trade, instrument: SHARE, mode: derivatives, buyer: A, seller: ISSUER, quantity: 1,
     price: "100", refused: "1.16.2"}
  - {as: staff, do: resume, instrument: SHARE}
  - {at: "2026-03-04 03:00", as: ISSUER, do: accept, order: a, refused: "1.1.3"}
  - {as: A, do: bid, auction: new, ref: b, lots: 10, refused: "1.1.3"}
  - {<<: *direct, refused: "1.1.3"}
expect:
  trades: []
