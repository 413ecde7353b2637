name: Bonds are placed by auction, by bookbuilding and at a fixed price
market: moex
start: "2026-03-03 11:00"
until: "2026-03-03 18:02"
instruments: {BOND: {lot: 1, tick: "0.01", face: "1000", sector: ordinary}}
members:
  ISSUER: {holdings: {BOND: 2000}}
  A: {cash: "1000000"}
  B: {cash: "1000000"}
  C: {cash: "1000000"}
steps:
  - {as: staff, do: register_client, member: ISSUER, code: K, person: C}
  - &open {as: staff, do: open_placement, ref: auction, instrument: BOND, seller: ISSUER, lots: 100, date: "2026-03-03", from: "12:00", to: "12:30"}
  - {<<: *open, ref: wrong, seller: NOBODY, lots: 0, from: "10:00", settlement_code: Y1, refused: ["1.8.1", "1.7.2", "1.8.8"]}
  - {<<: *open, ref: amounts}
  - {<<: *open, ref: forgotten}
  - {<<: *open, ref: dropped}
  - {as: staff, do: call_off, auction: dropped}
  - {<<: *open, ref: book, mode: placement-off-book, price: "100"}
  - {<<: *open, ref: fixed, mode: placement-off-book, method: fixed price, price: "101"}
  - {as: A, do: bid, auction: auction, ref: early, lots: 1, price: "99", refused: "1.8.3.3"}

  # 61 lots are left for 30, 30 and 45 at the cut-off: 17.43, 17.43 and 26.14. The spare lot goes to the earlier.
  - &bid {at: "12:01", as: A, do: bid, auction: auction, ref: best, lots: 39, price: "99.50"}
  - {<<: *bid, as: B, ref: margin-1, lots: 30, price: "99"}
  - {<<: *bid, as: C, ref: margin-2, lots: 30, price: "99"}
  - {<<: *bid, ref: margin-3, lots: 45, price: "99"}
  - {<<: *bid, ref: regretted, price: "100"}
  - {as: A, do: cancel, order: regretted}
  - {as: B, do: bid, auction: auction, ref: crowded-out, amount: "50000"}
  - {<<: *bid, ref: with-rate, rate: "8", refused: "1.8.3.4"}
  - {<<: *bid, as: ISSUER, ref: own, refused: "1.3.8.2"}
  - {as: ISSUER, do: cut_off, auction: auction, price: "99", refused: "1.8.3.8"}
  # The average is 99.1667, at which 19833.34 just buys 20 bonds.
  - {<<: *bid, auction: amounts, ref: a1, lots: 10}
  - {<<: *bid, auction: amounts, ref: a2, lots: 20, price: "99"}
  - {as: B, do: bid, auction: amounts, ref: b1, amount: "19833.34"}
  - {<<: *bid, auction: forgotten, ref: in-vain}
  - &rate {as: A, do: bid, auction: book, ref: low, lots: 70, rate: "8"}
  - {<<: *rate, as: B, ref: middle, rate: "8.5"}
  - {<<: *rate, as: C, ref: high, rate: "9"}
  - {<<: *rate, ref: priced, price: "99", rate: null, refused: ["1.8.5.4", "1.8.4.2"]}
  - &fixed {as: A, do: bid, auction: fixed, ref: f1, lots: 80}
  - {<<: *fixed, as: B, ref: f2}
  - {<<: *fixed, as: C, ref: f3}
  - {as: ISSUER, do: accept, order: f2}
  - {as: ISSUER, do: reject, order: f3}
  - {as: ISSUER, do: accept, order: f1, refused: "1.8.7.2"}
  - {as: ISSUER, do: accept, order: f1, lots: 20}

  - {at: "12:31", as: A, do: cancel, order: best, refused: "1.8.3.2"}
  - {as: ISSUER, do: accept, order: best, refused: "1.8.5.3"}
  - {as: A, do: cut_off, auction: auction, price: "99", refused: "1.8.3.8"}
  - {as: ISSUER, do: cut_off, auction: auction, rate: "8", refused: "1.8.3.8"}
  - {as: ISSUER, do: cut_off, auction: auction, price: "99", client: K, refused: "1.3.8.2"}
  - {as: ISSUER, do: cut_off, auction: auction, price: "99"}
  - {as: ISSUER, do: cut_off, auction: amounts, price: "99"}
  - {as: ISSUER, do: cut_off, auction: book, rate: "8.5"}
  - {at: "18:01", as: ISSUER, do: cut_off, auction: forgotten, price: "99", refused: "1.8.7.2"}
expect:
  trades:
    - {in: auction, buy_order: best, lots: 39, price: "99.50"}
    - {in: auction, buy_order: margin-1, lots: 18, price: "99"}
    - {in: auction, buy_order: margin-2, lots: 17}
    - {in: auction, buy_order: margin-3, lots: 26}
    - {in: amounts, buy_order: a1, lots: 10}
    - {in: amounts, buy_order: a2, lots: 20}
    - {in: amounts, buy_order: b1, lots: 20, price: "99.1667", value: "19833.34"}
    - {in: book, buy_order: low, lots: 70, price: "100"}
    - {in: book, buy_order: middle, lots: 30, price: "100"}
    - {in: fixed, buy_order: f2, lots: 80, price: "101"}
    - {in: fixed, buy_order: f1, lots: 20, price: "101"}
  auctions:
    - {ref: auction, status: accomplished, filled_lots: 100}
    - {ref: amounts, status: accomplished, filled_lots: 50}
    - {ref: forgotten, status: failed, closed_at: "2026-03-03 18:00:00"}
    - {ref: dropped, status: cancelled}
    - {ref: book, status: accomplished, cut_off_rate: "8.5"}
    - {ref: fixed, status: accomplished, closed_at: "2026-03-03 12:01:00"}
  duties: [{status: done}, {status: done}, {status: done}, {member: ISSUER, name: cut-off, status: lapsed}]
  accounts: {ISSUER: {positions: {BOND: 1650}}, A: {blocked: "0"}, B: {blocked: "0"}, C: {cash: "983170", blocked: "0"}}
