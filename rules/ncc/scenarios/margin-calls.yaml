name: Calls are met by a deposit or a trade, extended, or closed out against those on the other side
market: ncc
start: "2026-03-03 10:00"
until: "2026-03-03 19:00"
instruments:
  FUT: {tick: "1", tick_value: "1", settlement_price: "1000", risk_range: "100", price_limit: "50", exchange_fee: "2", clearing_fee: "1"}
members:
  PAYS: {cash: "1030"}
  TRADES: {cash: "1030"}
  LATE: {cash: "1030"}
  FAILS: {cash: "1030"}
  QUOTES: {cash: "200"}
  BIG: {cash: "100000"}
  SMALL: {cash: "100000"}
steps:
  - {as: BIG, do: order, instrument: FUT, ref: s, side: sell, lots: 30, price: "1000"}
  - {as: SMALL, do: order, instrument: FUT, ref: s, side: sell, lots: 10, price: "1000"}
  - &buy {as: PAYS, do: order, instrument: FUT, ref: b, side: buy, lots: 10, price: "1000"}
  - {<<: *buy, as: TRADES}
  - {<<: *buy, as: LATE}
  - {<<: *buy, as: FAILS}
  # By day an active order counts too, and so does tax.
  - {<<: *buy, as: QUOTES, side: sell, lots: 2, price: "1005"}
  - {as: staff, do: set_tax, account: QU-1, amount: "30"}
  # Each buyer loses 450 and pays 30 in fees. That leaves 550 against a margin of 1000.
  - {at: "13:50", as: staff, do: settlement_price, instrument: FUT, price: "955"}
  - {at: "14:10", as: staff, do: deposit, member: PAYS, amount: "449"}
  - {at: "14:11", as: staff, do: pay_out, member: PAYS, amount: "1", refused: system}
  - {as: PAYS, do: return_collateral, section: PA00000, amount: "1", refused: "18.15.3"}
  - {at: "14:20", as: staff, do: deposit, member: PAYS, amount: "1"}
  - {as: staff, do: extend_call, member: PAYS, to: "18:30", refused: "24.3"}
  - {as: TRADES, do: order, instrument: FUT, ref: more, side: buy, lots: 1, price: "955", refused: "14.3.4"}
  - {as: TRADES, do: order, instrument: FUT, ref: less, side: sell, lots: 5, price: "955"}
  - {at: "15:00", as: BIG, do: order, instrument: FUT, ref: b, side: buy, lots: 5, price: "955"}
  - {as: staff, do: extend_call, member: LATE, to: "18:51", refused: "24.3"}
  - {as: staff, do: extend_call, member: LATE, to: "18:30"}
  # FAILS must lose five. The book takes one, and BIG and SMALL, short 24 and 10, share the other four.
  - {as: BIG, do: order, instrument: FUT, ref: one, side: buy, lots: 1, price: "951"}
  - {at: "18:29", as: staff, do: post_collateral, section: LA00000, amount: "450"}
  - {as: BIG, do: order, instrument: FUT, ref: liq, section: BI00LIQ, side: sell, lots: 1, price: "955", refused: "5.21.5"}
  - {as: BIG, do: transfer_position, instrument: FUT, source: BI00000, target: BI00LIQ, lots: 1, refused: "17.4"}
  - {as: BIG, do: transfer_position, instrument: FUT, source: BI00LIQ, target: BI00000, lots: 1}
  - {at: "18:40", as: staff, do: settlement_price, instrument: FUT, price: "955"}
expect:
  margin_calls:
    - {member: PAYS, amount: "450", due: "2026-03-03 18:05:00", status: met}
    - {member: TRADES, amount: "450", status: met}
    - {member: LATE, amount: "450", due: "2026-03-03 18:30:00", status: met}
    - {member: FAILS, amount: "450", status: closed_out}
    - {member: QUOTES, amount: "30", status: closed_out}
    # Closing cost it 4 + 4 × 50 in price and 5 × 15 in fees, which the night clearing takes.
    - {member: FAILS, amount: "229", due: "2026-03-04 13:15:00", status: open}
  trades:
    - {buyer: PAYS}
    - {buyer: TRADES}
    - {buyer: LATE}
    - {buyer: FAILS}
    - {buyer: BIG, seller: TRADES, lots: 5}
    - {buyer: BIG, seller: FAILS, lots: 1, price: "951", in_book: yes}
    - {buyer: BIG, seller: FAILS, lots: 3, price: "905", in_book: no}
    - {buyer: SMALL, seller: FAILS, lots: 1, price: "905", in_book: no}
  accounts:
    FAILS: {cash: "271", positions: {FUT: 5}}
    QUOTES: {cash: "200", blocked: "30"}
    SMALL: {cash: "100467", positions: {FUT: -9}}
