name: Sanctions keep to their limits, a suspension lapses by itself, and a third like violation is flagged
market: urb
start: "2026-05-04 10:00"
until: "2026-06-24 12:00"
members:
  FOREST: {}
  GROVE: {}
  MILL: {cash: "20000"}
steps:
  - &sale {as: FOREST, do: announce, ref: may, category: untreated_timber, side: sell, date: "2026-05-12", from: "10:00", step: "1000",
     lots: [{ref: oak, quantity: 20, unit_price: "5000"}]}
  - {<<: *sale, ref: july, date: "2026-07-01"}
  - {<<: *sale, as: GROVE, ref: grove, date: "2026-07-01"}
  - {as: MILL, do: apply, auction: may, lots: [oak]}
  - {at: "2026-05-12 10:01", as: MILL, do: bid, auction: may, lot: oak, price: "100000"}
  - {at: "11:00", as: MILL, do: sign_certificate, auction: may}
  - {as: MILL, do: sign_agreement, auction: may}
  - {as: FOREST, do: sign_agreement, auction: may}
  # The buyer never takes the goods.
  - {at: "2026-05-14 10:00", as: staff, do: record_violation, member: MILL, clause: "11.14", deal: "FOREST.may:1"}
  - {as: staff, do: record_violation, member: MILL, clause: "11.14"}
  - {as: staff, do: record_violation, member: MILL, clause: "14.4"}
  - {as: staff, do: record_violation, member: MILL, clause: "11.14"}
  - {as: staff, do: impose_penalty, member: MILL, violation: 2, amount: "100", refused: "15.1.2"}
  - {as: staff, do: impose_penalty, member: MILL, violation: 1, amount: "3650"}
  - {as: staff, do: impose_penalty, member: MILL, violation: 1, amount: "1350.01", refused: "15.1.2"}
  - {as: staff, do: impose_ban, member: MILL, violation: 1, scope: all_sales, months: 3, refused: "15.1.3"}
  - {as: staff, do: impose_ban, member: MILL, violation: 1, scope: all_auctions, refused: "15.6"}
  - {as: staff, do: impose_ban, member: MILL, violation: 1, scope: sales_of_seller, months: 1}
  - {as: staff, do: charge_interest, member: MILL, invoice: 1, discount_rate: "15", refused: "15.8"}
  - {as: staff, do: record_violation, member: GROVE, clause: "6.6", side: sell}
  - {as: staff, do: impose_ban, member: GROVE, violation: 1, scope: all_auctions, months: 4, refused: "15.1.3"}
  - {as: staff, do: impose_ban, member: GROVE, violation: 1, scope: initiating_sales, months: 6, starts: "2026-05-14"}
  - {<<: *sale, as: GROVE, ref: barred, date: "2026-07-02", refused: "15.1.3"}
  - {as: staff, do: lift_ban, member: GROVE, ban: 1}
  # The suspension runs from the 15th, and only for this seller's auctions.
  - {at: "2026-05-15 10:00", as: MILL, do: apply, auction: july, lots: [oak], refused: "6.13"}
  - {as: MILL, do: apply, auction: grove, lots: [oak]}
  # The penalty was due on 19 May. Ten days on 3650 at twice 15% a year come to 30.
  - {at: "2026-05-29 10:00", as: staff, do: charge_interest, member: MILL, invoice: 1, discount_rate: "15"}
  - {as: staff, do: pay_invoice, member: MILL, invoice: 2, amount: "30"}
  - {at: "2026-06-15 10:00", as: MILL, do: apply, auction: july, lots: [oak]}
  - {as: MILL, do: withdraw_application, auction: july}
  - {as: staff, do: impose_ban, member: MILL, violation: 5, scope: all_auctions}
  - {at: "2026-06-22 10:00", as: staff, do: pay_invoice, member: MILL, invoice: 1, amount: "3650"}
  - {as: staff, do: pay_invoice, member: MILL, invoice: 3, amount: "599"}
  - {as: MILL, do: apply, auction: july, lots: [oak], refused: "6.13"}
  - {at: "11:00", as: staff, do: pay_invoice, member: MILL, invoice: 3, amount: "1"}
  - {as: MILL, do: apply, auction: july, lots: [oak]}
expect:
  violations:
    - {member: MILL, number: 1, counterparty: FOREST, penalty: "3650", flagged: false}
    - {member: MILL, number: 2, flagged: false}
    - {member: MILL, number: 3, flagged: false}
    - {member: MILL, number: 4, flagged: true}
    - {member: MILL, number: 5, clause: "15.4"}
    - {member: MILL, number: 6, clause: "9.4"}
    - {member: GROVE}
  bans:
    - {member: MILL, seller: FOREST, starts_at: "2026-05-15 00:00:00", ends_at: "2026-06-15 00:00:00", status: lapsed}
    - {member: MILL, scope: all_auctions, ends_at: "2026-06-22 11:00:00", status: lapsed}
    - {member: GROVE, status: lifted}
  # The fees are for 12 May and 1 July. The second auction of 1 July, in the same region, costs nothing more.
  invoices:
    - {number: 1, kind: penalty, amount: "3650", due_at: "2026-05-19 23:59:59", status: paid}
    - {number: 2, kind: interest, amount: "30", status: paid}
    - {number: 3, kind: processing_fee, amount: "600", issued_at: "2026-06-01 09:00:00", due_at: "2026-06-10 23:59:59", status: paid}
  accounts:
    MILL: {cash: "15000", blocked: "10000"}
