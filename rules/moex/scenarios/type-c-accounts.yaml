name: Non-residents trade with type C accounts, in modes of their own
market: moex
start: "2026-03-03 10:59"
until: "2026-03-03 11:03"
instruments:
  BOND: {lot: 2, tick: "0.01", previous_close: "100", face: "100"}
  FAILED: {lot: 1, tick: "0.01", previous_close: "100", face: "100", sector: defaulted}
  RISKY: {lot: 1, tick: "0.01", previous_close: "100", sector: increased-risk}
members:
  A: {resident: false, cash: "100000", holdings: {BOND: 100}}
  CCP: {resident: false, cash: "100000", holdings: {BOND: 100, FAILED: 100, RISKY: 100}}
  BROKER: {cash: "1000"}
steps:
  - &sell {as: CCP, do: order, instrument: BOND, mode: main-t-plus-c, side: sell, lots: 1, price: "100"}
  - &broker {as: BROKER, do: order, instrument: BOND, mode: main-t-plus-c, side: buy, lots: 1, price: "100", refused: "1.3.5"}
  # A resident broker needs a type C account for its non-resident client.
  - {as: staff, do: register_client, member: BROKER, code: K, person: "999", resident: false}
  - {as: staff, do: open_account, member: BROKER, code: foreign, type: C}
  - {as: staff, do: fund_account, member: BROKER, account: foreign, amount: "1001", refused: system}
  - {as: staff, do: fund_account, member: BROKER, account: foreign, amount: "200"}
  - {<<: *broker, mode: main-t-plus, client: K, refused: "1.1.3.5"}
  - &client {<<: *broker, client: K, account: foreign, refused: []}
  - {<<: *client, refused: "1.3.1"}
  - &buy {as: A, do: order, instrument: BOND, mode: main-c, side: buy, lots: 1, price: "100"}
  - {<<: *sell, mode: main-c}
  - {<<: *sell, as: CCP, instrument: BOND, mode: odd-lots-c}
  - {<<: *buy, as: A, instrument: BOND, mode: odd-lots-c}
  - {<<: *sell, as: CCP, instrument: FAILED, mode: bonds-d-c}
  - {<<: *buy, as: A, instrument: FAILED, mode: bonds-d-c}
  - {<<: *sell, as: CCP, instrument: RISKY, mode: iir-c}
  - {<<: *buy, as: A, instrument: RISKY, mode: iir-c}
  - {<<: *sell, mode: tech-c}
  - {<<: *buy, mode: tech-c, balance: kill_balance}
  - {<<: *sell, do: negotiate, as: CCP, to: A, instrument: BOND, mode: negotiated-c}
  - {<<: *buy, do: negotiate, as: A, to: CCP, instrument: BOND, mode: negotiated-c}
  - {<<: *sell, do: negotiate, as: CCP, to: A, instrument: BOND, mode: negotiated-ccp-c}
  - {<<: *buy, do: negotiate, as: A, to: CCP, instrument: BOND, mode: negotiated-ccp-c}
  - {<<: *sell, do: negotiate, as: CCP, to: A, instrument: FAILED, mode: bonds-d-negotiated-c}
  - {<<: *buy, do: negotiate, as: A, to: CCP, instrument: FAILED, mode: bonds-d-negotiated-c}
  - {<<: *sell, do: negotiate, as: CCP, to: A, instrument: FAILED, mode: bonds-d-negotiated-ccp-c}
  - {<<: *buy, do: negotiate, as: A, to: CCP, instrument: FAILED, mode: bonds-d-negotiated-ccp-c}
  - {<<: *sell, do: negotiate, as: CCP, to: A, instrument: RISKY, mode: iir-negotiated-ccp-c}
  - {<<: *buy, do: negotiate, as: A, to: CCP, instrument: RISKY, mode: iir-negotiated-ccp-c}
  - &request {as: staff, do: register_trade, instrument: BOND, mode: derivatives-c, buyer: A, seller: CCP, quantity: 1, price: "100"}
  - {<<: *request, mode: t-plus-settlement-c}
  - &place {as: staff, do: open_placement, ref: p1, mode: placement-auction-c, instrument: BOND, seller: CCP, lots: 1, date: "2026-03-03", from: "11:00", to: "11:02"}
  - {<<: *place, ref: p2, mode: placement-off-book-c, method: fixed price, price: "100"}
  - &redeem {as: staff, do: open_redemption, ref: r1, mode: redemption-auction-c, instrument: BOND, buyer: CCP, lots: 1, date: "2026-03-03", from: "11:00", to: "11:02"}
  - {<<: *redeem, ref: r2, mode: redemption-off-book-c, price: "100"}
  - &bid {at: "11:01", as: A, do: bid, auction: p1, lots: 1, price: "100"}
  - {<<: *bid, auction: p2}
  - {<<: *bid, auction: r1}
  - {<<: *bid, auction: r2}
  - {at: "11:02", as: CCP, do: cut_off, auction: p1, price: "100"}
  - {as: CCP, do: cut_off, auction: p2}
  - {as: CCP, do: cut_off, auction: r1, price: "100"}
  - {as: CCP, do: cut_off, auction: r2}
expect:
  trades:
    - {mode: main-t-plus-c, buyer: BROKER}
    - {mode: main-c}
    - {mode: odd-lots-c}
    - {mode: bonds-d-c}
    - {mode: iir-c}
    - {mode: tech-c}
    - {mode: negotiated-c}
    - {mode: negotiated-ccp-c}
    - {mode: bonds-d-negotiated-c}
    - {mode: bonds-d-negotiated-ccp-c}
    - {mode: iir-negotiated-ccp-c}
    - {mode: derivatives-c}
    - {mode: t-plus-settlement-c}
    - {mode: placement-auction-c}
    - {mode: placement-off-book-c}
    - {mode: redemption-auction-c}
    - {mode: redemption-off-book-c}
