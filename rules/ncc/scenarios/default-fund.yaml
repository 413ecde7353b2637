name: An unpaid call for the default fund brings the closing-only regime, and then suspension
market: ncc
start: "2026-03-02 13:00"
until: "2026-03-06 19:00"
instruments:
  FUT: {tick: "1", tick_value: "1", settlement_price: "1000", risk_range: "100", price_limit: "50"}
members: {NEVER: {cash: "1000"}, LATE: {cash: "1000"}, DEBTOR: {cash: "100"}, MAKER: {cash: "100000"}}
steps:
  - {as: staff, do: call_for_fund, member: NEVER, amount: "9999999", refused: "9.2"}
  - {as: staff, do: call_for_fund, member: NEVER, amount: "10000000"}
  - {as: staff, do: call_for_fund, member: LATE, amount: "10000000"}
  - {as: staff, do: contribute_to_fund, member: DEBTOR, amount: "10000000"}
  - {as: MAKER, do: order, instrument: FUT, ref: s, side: sell, lots: 3, price: "1000"}
  - &buy {as: LATE, do: order, instrument: FUT, ref: b, side: buy, lots: 2, price: "1000"}
  - {<<: *buy, as: DEBTOR, lots: 1}
  - {as: staff, do: settlement_price, instrument: FUT, price: "850"}
  # DEBTOR owes 50. Its contribution pays that, which suspends it until the contribution is whole again.
  - {at: "14:30", as: staff, do: use_fund, account: DE-1}
  - {at: "14:40", <<: *buy, as: DEBTOR, ref: suspended, price: "850", refused: "14.3.5"}
  - {as: staff, do: contribute_to_fund, member: DEBTOR, amount: "50"}
  - {as: staff, do: deposit, member: DEBTOR, amount: "1000"}
  - {<<: *buy, as: DEBTOR, ref: renewed, price: "800"}
  - {as: staff, do: set_closing_only, member: MAKER}
  - {as: MAKER, do: order, instrument: FUT, ref: barred, side: sell, lots: 1, price: "900", refused: "14.3.5"}
  - {at: "2026-03-04 10:00", <<: *buy, ref: opens, price: "800", refused: "14.3.5"}
  - {<<: *buy, ref: closes, side: sell, price: "900"}
  # With that order active, another sale could open a short position.
  - {<<: *buy, ref: too-many, side: sell, lots: 1, price: "900", refused: "14.3.5"}
  - {as: staff, do: contribute_to_fund, member: LATE, amount: "10000000"}
  - {<<: *buy, ref: free, lots: 1, price: "800"}
  - {at: "2026-03-06 18:00", <<: *buy, as: NEVER, ref: third-day, price: "800", refused: "14.3.5"}
expect:
  clearing_members:
    NEVER: {closing_only: default fund, closing_only_since: 2026-03-03, admission: suspended}
    LATE: {closing_only: null, fund_contribution: "10000000"}
    DEBTOR: {fund_contribution: "10000000", admission: admitted}
    MAKER: {closing_only: staff, admission: admitted}
  close_outs: [{member: DEBTOR, ground: suspension, status: done}]
