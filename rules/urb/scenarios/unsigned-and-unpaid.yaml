name: A buyer who neither signs nor pays is reminded, loses its deal, and goes before the board
market: urb
start: "2026-05-04 10:00"
until: "2026-07-13 12:00"
members: {FOREST: {}, SILENT: {cash: "600"}}
steps:
  - {as: FOREST, do: announce, ref: logs, category: firewood_industrial, side: sell, date: "2026-05-12", from: "10:00", step: "100",
     lots: [{ref: a, quantity: 10, unit_price: "1200"}]}
  - {as: SILENT, do: apply, auction: logs, lots: [a]}
  - {at: "2026-05-12 10:01", as: SILENT, do: bid, auction: logs, lot: a, price: "12000"}
expect:
  deals: [{buyer: SILENT, status: cancelled}]
  notices_on:
    reminder: [{to: SILENT, clause: "11.1", at: "2026-05-13 15:00:00"}]
    deal-cancelled: [{to: SILENT, clause: "11.5", at: "2026-05-14 09:00:00"}, {to: FOREST}]
    # May's processing fee was due on 10 June (9.4), and is over thirty days late.
    board-referral: [{to: "@staff", clause: "15.1.4", at: "2026-07-11 00:00:00"}]
