name: Negotiated orders trade when both sides name the same terms, and may be countered or rejected
market: moex
start: "2026-03-03 09:20"
until: "2026-03-03 19:01"
instruments: {BOND: {lot: 1, tick: "0.01", previous_close: "99", face: "1000", coupon: {rate: "7.3", accrues_from: "2026-02-21", period_days: 182}}}
members:
  A: {cash: "1000000", holdings: {BOND: 100}}
  B: {cash: "1000000"}
  S: {holdings: {BOND: 1000}}
steps:
  - {as: staff, do: register_client, member: A, code: K, person: "111"}
  - &buy {as: A, do: negotiate, instrument: BOND, mode: negotiated, ref: too-early, side: buy, lots: 100, price: "99", to: S, refused: "1.6.1"}
  - &offer {<<: *buy, at: "10:00", ref: offer, reference: deal 7, refused: []}
  - {<<: *offer, ref: nobody, to: NOBODY, refused: "1.2.6.4"}
  - {<<: *offer, ref: huge, lots: 20000000, refused: "1.6.3"}
  - {<<: *offer, ref: unaddressed, to: null, refused: "1.2.3"}
  # Each of these differs from the offer in one term.
  - &sell {<<: *offer, as: S, ref: other-lots, side: sell, to: A, lots: 99}
  - {<<: *sell, ref: other-reference, lots: 100, reference: deal 8}
  - {<<: *sell, ref: other-code, lots: 100, settlement_code: B1}
  - {<<: *sell, ref: other-compensation, lots: 100, compensation: "0.1"}
  - {<<: *sell, ref: other-member, lots: 100, to: B}
  - {as: A, do: reject, order: other-lots}
  - {as: B, do: reject, order: other-code, refused: system}
  - {as: S, do: cancel, order: other-member}
  - {<<: *sell, ref: counter, lots: 100, price: "99.10", counters: offer}
  - {<<: *offer, ref: agreed, price: "99.10"}
  - {<<: *offer, ref: to-itself, to: A, settlement_code: Z0}
  - {<<: *offer, ref: own, side: sell, to: A, settlement_code: Z0, refused: "1.3.8.4"}
  - {<<: *offer, ref: client, side: sell, to: A, settlement_code: Z0, client: K, refused: "1.3.9"}

  - {as: B, do: invite, instrument: BOND, mode: negotiated-ccp, ref: quote, side: buy, lots: 5000, price: "98", to: [S]}
  - &ccp {as: S, do: negotiate, instrument: BOND, mode: negotiated-ccp, ref: reply, side: sell, lots: 10, price: "98.50", to: B, settlement_code: Y2}
  - {<<: *ccp, as: B, ref: taken, side: buy, to: S}

  - &anonymous {as: B, do: negotiate, instrument: BOND, mode: anonymous, ref: masked, side: buy, lots: 20, price: "99", reference: x-91}
  - {<<: *anonymous, as: S, ref: no-reference, side: sell, reference: null, refused: "1.2.6.4"}
  - {<<: *anonymous, as: S, ref: unmasked, side: sell}
expect:
  # A bond earns 0.20 a day, and ten days of the period have passed.
  trades:
    - {buy_order: agreed, sell_order: counter, lots: 100, value: "99100", accrued_interest: "200", settles_on: "2026-03-03"}
    - {buy_order: taken, sell_order: reply, value: "9850", accrued_interest: "24", settles_on: "2026-03-05"}
    - {buy_order: masked, sell_order: unmasked, value: "19800", accrued_interest: "40"}
  security_orders:
    A/offer: {status: rejected}
    S/other-lots: {status: rejected}
    S/other-code: {status: withdrawn}
    B/quote: {status: withdrawn}
  accounts:
    A: {cash: "900700", blocked: "0", positions: {BOND: 200}}
    B: {cash: "980160", blocked: "9874", positions: {BOND: 20}}
