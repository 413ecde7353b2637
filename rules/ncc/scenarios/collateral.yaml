name: Currency counts at a discount, is returned only while margin is covered, and is sold for a debt that stays
market: ncc
start: "2026-03-03 09:00"
until: "2026-03-04 19:00"
instruments:
  FUT: {tick: "1", tick_value: "1", settlement_price: "100000", risk_range: "10000", price_limit: "5000"}
members: {MIXED: {cash: "10000", holdings: {USD: "1000"}}, MAKER: {cash: "500000"}}
steps:
  - &back {as: MIXED, do: return_collateral, section: MI00000, amount: "1", refused: Supplement 1}
  - {at: "10:00", as: MAKER, do: order, instrument: FUT, ref: s, side: sell, lots: 5, price: "100000"}
  # 10,000 + 1,000 × 80 × 0.9 is 82,000, of which margin takes 50,000.
  - {as: MIXED, do: order, instrument: FUT, ref: b, side: buy, lots: 5, price: "100000"}
  - {<<: *back, amount: "10001", refused: ["18.15.4", "18.15.5"]}
  - {<<: *back, currency: USD, amount: "445", refused: ["18.15.1", "18.15.2"]}
  - {<<: *back, currency: CNY, refused: "18.16"}
  - {<<: *back, currency: USD, amount: "100", refused: []}
  - {<<: *back, amount: "2300", refused: []}
  - {as: staff, do: post_collateral, section: MI00000, currency: EUR, amount: "5", refused: system}
  - {as: staff, do: pay_out, member: MAKER, amount: "450001", refused: system}
  - {as: staff, do: pay_out, member: MAKER, amount: "450000"}
  - {as: MAKER, do: order, instrument: FUT, ref: more, side: sell, lots: 1, price: "100000", refused: "14.3.4"}
  # A loss of 15,000 against 7,700 in roubles leaves a debt of 7,300. The dollars still cover the margin.
  - {as: staff, do: settlement_price, instrument: FUT, price: "97000"}
  - {at: "2026-03-04 10:00", as: staff, do: set_rate, currency: USD, rate: "100"}
expect:
  margin_calls: []
  # The second night fines it 7,300 × 30% / 365 = 6, and buys 7,306 / 98 = 74.56 dollars for 7,306.88.
  registers:
    MI-1: {cash: {RUB: "0.88", USD: "825.44"}, debt: "0", limit: "74290.48"}
  accounts:
    MIXED: {cash: "0.88", positions: {FUT: 5, USD: "825.44"}}
    MAKER: {cash: "65000", blocked: "50000"}
