name: A purchase goes to the lowest prices, the earlier of two equal ones, and fills the last in part
market: namex
start: "2026-03-02 09:00"
until: "2026-03-03 21:00"
members: {MILL: {client: true}, S1: {}, S2: {}, S3: {}}
steps:
  - {at: "2026-03-02 10:00", as: MILL, do: propose, ref: corn, commodity: corn, side: buy, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 10, lot_size: "67.5", opening_price: "14000", price_step: "0.25"}
  - {at: "2026-03-03 11:00", as: S1, do: bid, auction: corn, ref: first, lots: 4, price: "13900"}
  - {as: S2, do: bid, auction: corn, ref: second, lots: 4, price: "13900"}
  - {as: S3, do: bid, auction: corn, ref: dear, lots: 1, price: "14000.25", refused: "3.5.4"}
  - {as: S3, do: bid, auction: corn, ref: opening, lots: 3, price: "14000"}
  - {as: S3, do: bid, auction: corn, ref: cheap, lots: 3, price: "13800.75"}
  - {at: "11:05", as: S1, do: bid, auction: corn, ref: dearer, improves: first, lots: 6, price: "13950", refused: "3.4.8"}
  - {as: S1, do: bid, auction: corn, ref: smaller, improves: first, lots: 3, price: "13000", refused: "3.4.8"}
  # More lots at the same price is an improvement, and it goes behind S2.
  - {as: S1, do: bid, auction: corn, ref: larger, improves: first, lots: 5, price: "13900"}
  - {as: S1, do: bid, auction: corn, ref: again, improves: first, lots: 5, price: "13000", refused: "3.4.7"}
  - {as: S2, do: bid, auction: corn, ref: not-mine, improves: cheap, lots: 3, price: "13000", refused: "3.4.7"}
expect:
  auctions: [{ref: corn, status: accomplished, closed_at: "2026-03-03 11:10:00"}]
  trades:
    # 3 × 67.5 t × 13800.75 = 2794651.875, of which 0.1% is 2794.65.
    - {buyer: MILL, seller: S3, lots: 3, price: "13800.75", value: "2794651.875", buyer_fee: "2794.65", seller_fee: "2794.65"}
    - {buyer: MILL, seller: S2, lots: 4, price: "13900", sell_order: second}
    - {buyer: MILL, seller: S1, lots: 3, price: "13900", sell_order: larger}
  orders:
    - {ref: first, status: annulled, balance_lots: 4, annulment_reason: replaced by an improving order}
    - {ref: second, status: executed, balance_lots: 0}
    - {ref: opening, status: annulled, annulment_reason: not among the best orders}
    - {ref: cheap, status: executed}
    - {ref: larger, status: partially_executed, balance_lots: 2}
    - {member: MILL, side: buy, lots: 3, price: "13800.75", status: executed}
    - {member: MILL, side: buy, lots: 4, price: "13900", status: executed}
    - {member: MILL, side: buy, lots: 3, price: "13900", status: executed}
  # 4.5, 4.8: all four have orders and agreements, and get an extract of each by 20:00.
  extracts:
    - {member: MILL, id: orders-2026-03-03, due: "2026-03-03 20:00:00"}
    - {member: MILL, id: agreements-2026-03-03, due: "2026-03-03 20:00:00"}
    - {member: S1, id: orders-2026-03-03, due: "2026-03-03 20:00:00"}
    - {member: S1, id: agreements-2026-03-03, due: "2026-03-03 20:00:00"}
    - {member: S2, id: orders-2026-03-03, due: "2026-03-03 20:00:00"}
    - {member: S2, id: agreements-2026-03-03, due: "2026-03-03 20:00:00"}
    - {member: S3, id: orders-2026-03-03, due: "2026-03-03 20:00:00"}
    - {member: S3, id: agreements-2026-03-03, due: "2026-03-03 20:00:00"}
