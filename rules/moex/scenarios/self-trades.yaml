name: Nobody trades with itself, whether directly, through another member or through funds in trust
market: moex
start: "2026-03-03 09:51"
until: "2026-03-03 10:06"
instruments: {SHARE: {lot: 1, tick: "1", previous_close: "100"}}
members:
  A: {cash: "100000", holdings: {SHARE: 100}}
  B: {cash: "100000", holdings: {SHARE: 100}}
steps:
  - {as: staff, do: register_client, member: A, code: K, person: "111"}
  - {as: staff, do: register_client, member: A, code: TRUST, person: "222", trust: true}
  - {as: staff, do: register_client, member: A, code: FUND1, person: "333", trust: true, cross_trades_approved: true}
  - {as: staff, do: register_client, member: A, code: FUND2, person: "333", trust: true, cross_trades_approved: true}
  - {as: staff, do: register_client, member: A, code: FUND3, person: "333", trust: true}
  - {as: staff, do: register_client, member: B, code: K, person: "111"}
  - {as: staff, do: register_client, member: B, code: TRUSTOR, person: "222"}
  - {as: staff, do: register_client, member: B, code: MEMBER, person: A}
  # In a call an order is refused if it crosses one's own, and taken if it does not.
  - &sell {as: A, do: order, instrument: SHARE, ref: own, side: sell, lots: 5, price: "105"}
  - {<<: *sell, ref: crossing, side: buy, refused: "1.3.8.3"}
  - {as: B, do: order, instrument: SHARE, ref: market, side: buy, lots: 1, client: MEMBER, refused: "1.3.8.3"}
  - {<<: *sell, ref: below, side: buy, price: "90"}
  # In continuous trading it passes over them, and does not rest across them.
  - &buy {at: "10:05", as: A, do: order, instrument: SHARE, ref: own-own, side: buy, lots: 1, price: "105"}
  - {<<: *buy, ref: trust-own, client: TRUST}
  - {<<: *buy, as: B, ref: member-own, client: MEMBER}
  - {<<: *sell, as: B, ref: behind, lots: 1}
  - {<<: *buy, ref: all-or-none, lots: 2, balance: fill_or_kill}
  - {<<: *buy, ref: passes-over}
  - {<<: *buy, ref: client-own, lots: 5, client: K}
  - {<<: *sell, ref: client, client: K}
  - {<<: *buy, as: B, ref: client-client, client: K}
  - {as: A, do: cancel, order: client}
  - {<<: *sell, ref: trust, client: TRUST}
  - {<<: *buy, ref: trust-trust, client: TRUST}
  - {<<: *buy, ref: own-trust}
  - {<<: *buy, as: B, ref: trustor-trust, client: TRUSTOR}
  - {<<: *buy, as: B, ref: member-trust, client: MEMBER}
  - {as: A, do: cancel, order: trust}
  - {<<: *sell, ref: fund, client: FUND1}
  - {<<: *buy, ref: unapproved, client: FUND3}
  - {<<: *buy, ref: approved, client: FUND2}
expect:
  trades:
    - {buy_order: passes-over, sell_order: behind, lots: 1}
    - {buy_order: client-own, sell_order: own, lots: 5}
    - {buy_order: approved, sell_order: fund, lots: 1}
  security_orders: {A/own-own: {status: killed}, A/all-or-none: {status: killed}, A/below: {status: active}}
