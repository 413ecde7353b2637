name: A ban stops a party wherever it has come to, and a suspended session keeps its clocks
market: urb
start: "2026-05-04 10:00"
until: "2026-05-12 15:00"
members: {FOREST: {}, GROVE: {}, PINE: {}, MILL: {cash: "20000"}, OTHER: {cash: "20000"}, BUYER: {cash: "5000"},
  GONE: {cash: "5000"}, MOVED: {cash: "5000"}}
steps:
  - &sale {as: FOREST, do: announce, ref: may, category: untreated_timber, side: sell, date: "2026-05-12", from: "10:00",
     step: "1000", lots: [{ref: oak, quantity: 20, unit_price: "5000"}]}
  - {<<: *sale, as: PINE, ref: expelled}
  - {<<: *sale, as: GROVE, ref: paused, from: "11:00"}
  - {<<: *sale, as: GROVE, ref: abandoned, from: "12:00"}
  - {<<: *sale, as: BUYER, ref: need, side: buy}
  - {as: MILL, do: apply, auction: may, lots: [oak]}
  - {as: GONE, do: apply, auction: may, lots: [oak]}
  - {as: MOVED, do: apply, auction: may, lots: [oak]}
  - {as: OTHER, do: apply, auction: may, lots: [oak]}
  - {as: OTHER, do: apply, auction: expelled, lots: [oak]}
  - {as: OTHER, do: apply, auction: paused, lots: [oak]}
  - {as: OTHER, do: apply, auction: abandoned, lots: [oak]}
  - {as: FOREST, do: apply, auction: need, lots: [oak]}
  - {as: GROVE, do: apply, auction: need, lots: [oak]}
  - {at: "2026-05-05 10:00", as: staff, do: record_violation, member: BUYER, clause: "11.14"}
  - {as: staff, do: impose_ban, member: BUYER, violation: 1, scope: all_auctions, months: 3}
  - {at: "2026-05-12 10:01", as: OTHER, do: bid, auction: may, lot: oak, price: "100000"}
  - {as: GONE, do: bid, auction: may, lot: oak, price: "101000"}
  - {as: MOVED, do: bid, auction: may, lot: oak, price: "102000"}
  - {as: MILL, do: bid, auction: may, lot: oak, price: "105000"}
  - {as: OTHER, do: bid, auction: expelled, lot: oak, price: "100000"}
  - {at: "10:02", as: staff, do: record_violation, member: MILL, clause: "11.14"}
  - {as: staff, do: impose_ban, member: MILL, violation: 1, scope: all_auctions, months: 3, starts: "2026-05-12"}
  - {as: staff, do: suspend, member: GONE}
  - {as: staff, do: admit, member: MOVED, resident: false}
  - {as: staff, do: terminate, member: PINE}
  - {at: "10:05", as: MILL, do: bid, auction: may, lot: oak, price: "106000", refused: "14.5"}
  # Ten minutes are left when it stops, for two causes. It goes on when the second ends.
  - {at: "10:59", as: staff, do: suspend_session, auction: paused, refused: system}
  - {at: "11:05", as: staff, do: suspend_session, auction: paused}
  - {as: staff, do: suspend_session, auction: paused, refused: system}
  - {as: staff, do: suspend_session, auction: paused, cause: technical}
  - {at: "11:20", as: staff, do: resume_session, auction: paused, cause: technical}
  - {as: OTHER, do: bid, auction: paused, lot: oak, price: "100000", refused: "10.4"}
  - {at: "11:30", as: staff, do: resume_session, auction: paused}
  - {as: staff, do: resume_session, auction: paused, refused: system}
  - {at: "11:31", as: OTHER, do: bid, auction: paused, lot: oak, price: "100000"}
  - {at: "12:01", as: OTHER, do: bid, auction: abandoned, lot: oak, price: "100000"}
  - {as: staff, do: suspend_session, auction: abandoned}
expect:
  auctions:
    - {ref: may, status: accomplished}
    - {ref: expelled, status: cancelled}
    - {ref: paused, status: accomplished, closed_at: "2026-05-12 11:40:00"}
    - {ref: abandoned, status: cancelled, closed_at: "2026-05-12 14:01:00"}
    - {ref: need, status: cancelled}
  trades: [{buyer: OTHER, seller: FOREST, price: "100000"}, {buyer: OTHER, seller: GROVE, price: "100000"}]
  accounts:
    MILL: {cash: "20000", blocked: "0"}
    BUYER: {cash: "5000", blocked: "0"}
    OTHER: {cash: "18000", blocked: "8000"}
  notices_on:
    bids-struck: [{to: MILL, clause: "14.5"}, {to: MOVED, clause: "5.2, 5.4"}, {to: GONE, clause: "14.5"}]
