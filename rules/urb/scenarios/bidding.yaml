name: A broker bids for its client, each lot keeps its own clock, and a late lot keeps the day open
market: urb
start: "2026-05-04 09:00"
until: "2026-05-12 19:00"
members:
  FOREST: {}
  BROKER: {cash: "1000"}
  SAW: {broker: BROKER, cash: "3000"}
  MILL: {cash: "3000"}
  STINGY: {cash: "3000"}
  FALLEN: {cash: "3000"}
  ABROAD: {cash: "3000", resident: false}
steps:
  # Each lot starts at 20000 and takes a deposit of 1000.
  - {as: FOREST, do: announce, ref: may, category: untreated_timber, side: sell, date: "2026-05-12", from: "17:15", step: "500", agent: sample_agent,
     lots: [{ref: a, quantity: 10, unit_price: "2000"}, {ref: b, quantity: 10, unit_price: "2000"}, {ref: c, quantity: 10, unit_price: "2000"}]}
  - {at: "2026-05-11 12:00", as: BROKER, do: apply, auction: may, client: SAW, lots: [a, b]}
  - {as: SAW, do: apply, auction: may, lots: [c], refused: "3.2"}
  - {as: MILL, do: apply, auction: may, client: SAW, lots: [c], refused: "3.2"}
  - {as: BROKER, do: apply, auction: may, lots: [a, b], refused: "6.13"}
  - {as: MILL, do: apply, auction: may, lots: [a, c]}
  - {as: MILL, do: apply, auction: may, lots: [a, b]}
  - {as: MILL, do: withdraw_application, auction: may, lots: [c]}
  - {as: MILL, do: withdraw_application, auction: may, lots: [c], refused: "6.14"}
  - {as: MILL, do: apply, auction: may, lots: [z], refused: "6.11"}
  - {as: FOREST, do: apply, auction: may, lots: [a], refused: "2.1"}
  - {as: ABROAD, do: apply, auction: may, lots: [a], refused: "5.2"}
  - {as: STINGY, do: apply, auction: may, lots: [a]}
  - {as: FALLEN, do: apply, auction: may, lots: [a]}
  - {as: staff, do: report_unpaid, auction: may, members: [STINGY]}
  - {as: STINGY, do: apply, auction: may, lots: [a], refused: "6.13"}
  - {at: "17:31", as: MILL, do: withdraw_application, auction: may, refused: "6.14"}
  - {as: MILL, do: apply, auction: may, lots: [c], refused: "6.13"}
  - {as: staff, do: report_unpaid, auction: may, members: [MILL], refused: "8.7.6"}
  - {as: staff, do: suspend, member: FALLEN}
  - {at: "2026-05-12 17:14", as: MILL, do: bid, auction: may, lot: a, price: "20000", refused: "10.2.2"}
  - {at: "17:16", as: MILL, do: bid, auction: may, lot: a, price: "19500", refused: "10.2.2"}
  - {as: MILL, do: bid, auction: may, lot: a, price: "20250", refused: "10.2.2"}
  - {as: MILL, do: bid, auction: may, lot: c, price: "20000", refused: "10.2.2"}
  - {as: FALLEN, do: bid, auction: may, lot: a, price: "20000", refused: "10.2.2"}
  - {as: SAW, do: bid, auction: may, lot: a, price: "20000", refused: "10.2.2"}
  - {as: MILL, do: bid, auction: may, lot: a, price: "20000"}
  - {as: BROKER, do: bid, auction: may, client: SAW, lot: a, price: "20000", refused: "10.2.2"}
  - {as: staff, do: suspend, member: BROKER}
  - {as: BROKER, do: bid, auction: may, client: SAW, lot: a, price: "21000", refused: "14.5"}
  - {as: staff, do: reinstate, member: BROKER}
  - {at: "17:28:59", as: BROKER, do: bid, auction: may, client: SAW, lot: a, price: "21000"}
  - {at: "17:29:00", as: MILL, do: bid, auction: may, lot: b, price: "20000"}
  - &saw {at: "17:31:55", as: BROKER, do: bid, auction: may, client: SAW, lot: b, price: "20500"}
  - &mill {at: "17:34:50", as: MILL, do: bid, auction: may, lot: b, price: "21000"}
  - {<<: *saw, at: "17:37:45", price: "21500"}
  - {<<: *mill, at: "17:40:40", price: "22000"}
  - {<<: *saw, at: "17:43:35", price: "22500"}
  - {<<: *mill, at: "17:46:30", price: "23000"}
  - {<<: *saw, at: "17:49:25", price: "23500"}
  - {<<: *mill, at: "17:52:20", price: "24000"}
  - {<<: *saw, at: "17:55:15", price: "24500"}
  - {<<: *mill, at: "17:58:10", price: "25000"}
  - {<<: *saw, at: "18:01:00", price: "25500"}
  - {as: STINGY, do: withdraw_funds, amount: "100"}
  - {<<: *mill, at: "18:04:00", price: "26000", refused: "10.2.2"}
  - {at: "18:33", as: SAW, do: sign_certificate, auction: may, refused: "11.2"}
  - {as: BROKER, do: sign_certificate, auction: may}
  - {at: "18:35", as: MILL, do: withdraw_funds, amount: "100", refused: "14.11"}
expect:
  auctions:
    - {lot: a, status: accomplished, closed_at: "2026-05-12 17:30:00"}
    - {lot: b, status: accomplished, closed_at: "2026-05-12 18:04:00"}
    - {lot: c, status: failed, closed_at: "2026-05-12 17:30:00"}
  applications:
    - {member: SAW, status: admitted}
    - {member: MILL, status: admitted, lots: [a, b]}
    - {member: STINGY, status: rejected}
    - {member: FALLEN, status: rejected}
  # One certificate covers both lots.
  deals:
    - {buyer: SAW, lots: [a, b], value: "46500", commission: "465", status: awaiting_agreement}
  invoices:
    - {member: BROKER, kind: agent_fee, agent: sample_agent, amount: "93"}
  accounts:
    SAW: {cash: "2535", blocked: "1535"}
    BROKER: {cash: "1000", blocked: "0"}
    MILL: {blocked: "0"}
    FALLEN: {blocked: "0"}
    STINGY: {blocked: "100"}
