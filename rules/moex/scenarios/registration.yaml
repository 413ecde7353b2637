name: An order is registered only if the member, its client, its account, its price and its attributes allow
market: moex
start: "2026-03-03 10:04"
until: "2026-03-03 10:06"
instruments:
  SHARE: {lot: 10, tick: "0.05", previous_close: "100"}
  RARE: {lot: 1, tick: "1", qualified_only: true, credit_institutions_only: true}
members:
  A: {cash: "100000", holdings: {SHARE: 100}}
  B: {cash: "100000"}
  ABROAD: {cash: "100000", resident: false}
steps:
  - {as: staff, do: register_client, member: A, code: RETAIL, person: "500100732259"}
  - {as: staff, do: register_client, member: A, code: BANK, person: "7707083893", qualified: true, credit_institution: true}
  - {as: staff, do: assign_functions, member: A, market_maker: true, price_maintenance: true}
  - &buy {as: A, do: order, instrument: SHARE, ref: highest, side: buy, lots: 1, price: "120", market_maker: true}
  - {<<: *buy, ref: above, price: "120.05", refused: "1.3.4"}
  - {<<: *buy, ref: off-tick, price: "100.01", refused: "1.3.4"}
  - {<<: *buy, ref: none, lots: 0, refused: "1.2.6"}
  - {<<: *buy, ref: both, amount: "1000", refused: "1.2.6.3"}
  - {<<: *buy, ref: all-the-rest, lots: 99, price: "99.75"}
  - {<<: *buy, ref: unfunded, price: "80", refused: "1.3.1"}
  - {as: A, do: cancel, order: all-the-rest}
  - {<<: *buy, ref: short, side: sell, lots: 11, refused: "1.3.1"}
  - {<<: *buy, ref: stranger, client: NOBODY, refused: "1.3.7"}
  - {<<: *buy, ref: no-account, account: other, refused: "1.3.5"}
  - {<<: *buy, ref: code, settlement_code: Y2, refused: "1.2.6.1"}
  - {<<: *buy, ref: iceberg, lots: 5, visible: 1, balance: kill_balance, refused: "1.2.6.1"}
  - {<<: *buy, ref: close, on_close: true, visible: 1, active_from: "12:00", refused: ["1.2.6.9", "1.2.6.1"]}
  - {as: A, do: order, instrument: SHARE, ref: market, side: buy, lots: 1, balance: fill_or_kill, refused: "1.2.6.3"}
  - {as: A, do: order, instrument: SHARE, ref: quote, side: buy, lots: 1, quote: true, refused: ["1.2.18", "1.3.3"]}
  - {<<: *buy, as: B, ref: no-maker, price_maintenance: true, refused: "1.3.3"}
  - {<<: *buy, as: ABROAD, ref: foreign, market_maker: false, refused: ["1.1.3.5", "1.3.5"]}
  - {<<: *buy, as: B, ref: resting, market_maker: false}
  - {<<: *buy, instrument: RARE, ref: retail, client: RETAIL, refused: ["1.3.10", "1.3.11"]}
  - {<<: *buy, instrument: RARE, ref: bank, client: BANK}
  - {as: A, do: order, instrument: RARE, ref: unbounded, side: buy, lots: 1, on_close: true, refused: "1.3.1"}
  - {as: staff, do: halt, instrument: SHARE}
  - {<<: *buy, ref: halted, refused: "1.16.2"}
  - {as: A, do: cancel, order: highest}
  - {as: staff, do: resume}
  - {<<: *buy, ref: resumed}
  - {as: staff, do: remove_orders, instrument: SHARE, member: A}
  - {as: staff, do: suspend, member: B}
  - {<<: *buy, as: B, ref: suspended, refused: "1.2.1"}
expect:
  trades: []
  security_orders:
    A/bank: {status: active}
    A/resumed: {status: withdrawn}
    B/resting: {status: withdrawn, reason: The member was suspended.}
  accounts: {A: {blocked: "120"}, B: {blocked: "0"}}
