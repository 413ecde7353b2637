name: The fee follows delivery, an agreement is voided within the five-day windows, and a defaulter is fined
market: namex
start: "2026-03-02 09:00"
until: "2026-03-20 09:00"
members: {AGRO: {client: true}, B1: {}, B2: {}, B3: {}}
steps:
  - {as: AGRO, do: propose, ref: w, commodity: sugar, side: sell, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 3, lot_size: 100, opening_price: "10000", price_step: "50"}
  - {as: staff, do: charge_subscription, member: B1, year: 2026}
  - {as: staff, do: settle_charge, member: B1, charge: "subscription:2026"}
  - {at: "2026-03-03 11:01", as: B1, do: bid, auction: w, ref: a, lots: 1, price: "12000"}
  - {as: B2, do: bid, auction: w, ref: a, lots: 1, price: "11000"}
  - {as: B3, do: bid, auction: w, ref: a, lots: 1, price: "10000"}
  - {at: "2026-03-04 10:00", as: B1, do: report_delivery, agreement: "AGRO.w:1:A1", delivered: yes, refused: "5.5"}
  - {as: AGRO, do: report_delivery, agreement: "AGRO.w:1:A1", delivered: yes}
  - {as: AGRO, do: report_delivery, agreement: "AGRO.w:1:A1", delivered: no, reason: A mistake, refused: "5.5"}
  - {as: registry, do: report_shipment, agreement: "AGRO.w:1:A1", document: D1, status: sent, quantity: 1, refused: "10.4, 10.6"}
  - {as: AGRO, do: report_delivery, agreement: "AGRO.w:1:A2", delivered: yes}
  - {as: AGRO, do: report_delivery, agreement: "AGRO.w:1:A3", delivered: no, refused: "5.5"}
  - {as: AGRO, do: report_delivery, agreement: "AGRO.w:1:A3", delivered: no, reason: The buyer did not pay}
  - {as: staff, do: settle_charge, member: B2, charge: "fee:AGRO.w:1:A2"}
  - {as: staff, do: apply_measure, member: B3, measure: warning, reason: No payment}
  - {as: staff, do: apply_measure, member: B3, measure: fine, violations: 2, reason: No payment}
  - {as: staff, do: apply_measure, member: B3, measure: suspension, reason: No payment}
  - {at: "10:05", as: staff, do: apply_measure, member: B3, measure: suspension, reason: No payment, refused: "2.16"}
  - {as: staff, do: apply_measure, member: B3, measure: termination, reason: No payment}
  - {at: "10:10", as: staff, do: apply_measure, member: B3, measure: warning, reason: No payment, refused: "2.16"}
  # Monday 9 March is a day off, so the fifth business day is 11 March, and the fifth after that 18 March.
  - {at: "2026-03-11 23:00", as: B1, do: apply_to_void, agreement: "AGRO.w:1:A2", reason: A failure, refused: "3.6.11"}
  - {as: B2, do: apply_to_void, agreement: "AGRO.w:1:A2", reason: A failure}
  - {as: B2, do: apply_to_void, agreement: "AGRO.w:1:A2", reason: A failure, refused: "3.6.11"}
  - {as: B1, do: apply_to_void, agreement: "AGRO.w:1:A1", reason: A failure}
  - {as: AGRO, do: apply_to_void, agreement: "AGRO.w:1:A3", reason: A failure}
  - {at: "2026-03-12 00:01", as: B3, do: apply_to_void, agreement: "AGRO.w:1:A3", reason: A failure, refused: "3.6.11"}
  - {at: "2026-03-18 12:00", as: staff, do: decide_voiding, agreement: "AGRO.w:1:A2", void: yes, reason: It is confirmed}
  - {as: staff, do: decide_voiding, agreement: "AGRO.w:1:A1", void: no, reason: None was found}
expect:
  agreements:
    - {id: "AGRO.w:1:A1", status: delivered, voidings: [rejected]}
    - {id: "AGRO.w:1:A2", status: void, voidings: [upheld]}
    - {id: "AGRO.w:1:A3", status: not_delivered, reason: The buyer did not pay, voidings: [overdue]}
  duties:
    - {member: "@staff", due: "2026-03-18 23:59:59", status: done}
    - {member: "@staff", due: "2026-03-18 23:59:59", status: done}
    - {member: "@staff", due: "2026-03-18 23:59:59", status: open}
  charges:
    - {member: AGRO, id: "fee:AGRO.w:1:A1", amount: "1200", status: due}
    - {member: B1, id: "fee:AGRO.w:1:A1", amount: "1200", status: due}
    - {member: AGRO, id: "fee:AGRO.w:1:A2", amount: "1100", status: cancelled}
    - {member: B2, id: "fee:AGRO.w:1:A2", amount: "1100", status: refundable}
    - {member: B3, type: fine, amount: "6000"}
    - {member: B1, type: subscription, status: paid}
    - {member: AGRO, type: subscription, status: due}
    - {member: B2, type: subscription}
    - {member: B3, type: subscription}
