name: Rates, delivery reports, charges and payments are corrected, and what was derived from them follows
market: namex
start: "2026-03-02 09:00"
until: "2026-03-20 12:00"
members: {AGRO: {client: true}, B1: {}, B2: {}}
steps:
  - {as: AGRO, do: propose, ref: w, commodity: sugar, side: sell, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 4, lot_size: 10, opening_price: "1000", price_step: "50", currency: USD, export: true, min_bidders: 1}
  - {as: AGRO, do: propose, ref: daily, commodity: sugar, side: sell, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 4, lot_size: 10, opening_price: "1000", price_step: "50", series: average_price}
  - {as: staff, do: official_rate, currency: USD, rate: "80", date: "2026-03-02"}
  - {at: "2026-03-03 11:01", as: B1, do: bid, auction: w, ref: a, lots: 4, price: "1000"}
  - {as: B1, do: bid, auction: daily, ref: a, lots: 1, price: "150000"}
  - {as: B2, do: bid, auction: daily, ref: a, lots: 3, price: "1100"}
  # 3.1.4, 3.6.11: without the void agreement the average is 1100.
  - {at: "12:00", as: B1, do: apply_to_void, agreement: "AGRO.daily:1:A1", reason: A software failure}
  - {as: staff, do: decide_voiding, agreement: "AGRO.daily:1:A1", void: yes, reason: It is confirmed}
  - {as: AGRO, do: withdraw, auction: daily}
  # 5.5: goods that were missing arrive. The fee is 40 x 1000 x 80 x 0.1% = 3200, and at the day's own rate 3600.
  - {at: "13:00", as: AGRO, do: report_delivery, agreement: "AGRO.w:1:A1", delivered: no, reason: No wagons yet}
  - {as: AGRO, do: report_delivery, agreement: "AGRO.w:1:A1", delivered: yes}
  - {as: staff, do: settle_charge, ref: part, member: B1, charge: "fee:AGRO.w:1:A1", amount: "3000"}
  - {as: staff, do: settle_charge, member: B1, charge: "fee:AGRO.w:1:A1", amount: "201", refused: system}
  - {as: staff, do: settle_charge, member: B1, charge: "fee:AGRO.w:1:A1", amount: "0.001", refused: system}
  - {as: staff, do: settle_charge, member: B1, charge: "fee:AGRO.w:1:A1", value_date: "2026-03-04", refused: system}
  - {as: staff, do: official_rate, currency: USD, rate: "900", date: "2026-03-03"}
  - {as: staff, do: official_rate, currency: USD, rate: "90", date: "2026-03-03", reason: A zero too many}
  # The report was of another agreement, and then this one is delivered too.
  - {at: "14:00", as: staff, do: correct_delivery, agreement: "AGRO.w:1:A1"}
  - {as: staff, do: correct_delivery, agreement: "AGRO.w:1:A1", refused: system}
  - {at: "2026-03-04 10:00", as: AGRO, do: report_delivery, agreement: "AGRO.w:1:A1", delivered: yes}
  - {as: staff, do: settle_charge, member: AGRO, charge: "fee:AGRO.w:1:A1"}
  - {as: staff, do: settle_charge, ref: wrong, member: B2, charge: "subscription:2026"}
  - {as: staff, do: reverse_payment, member: B2, debt: "subscription:2026", payment: wrong}
  - {as: staff, do: reverse_payment, member: B2, debt: "subscription:2026", payment: wrong, refused: system}
  - {as: staff, do: settle_charge, member: AGRO, charge: "subscription:2026"}
  - {as: staff, do: correct_debt, member: AGRO, debt: "subscription:2026", amount: "10000"}
  - {as: staff, do: correct_debt, member: B1, debt: "subscription:2026"}
  - {as: staff, do: refund_debt, member: B1, debt: "subscription:2026", refused: system}
  - {at: "2026-03-05 10:00", as: staff, do: refund_debt, member: AGRO, debt: "subscription:2026"}
expect:
  charges:
    - {member: AGRO, type: variable_fee, amount: "3600", paid: "3600", status: paid}
    - {member: B1, type: variable_fee, amount: "3600", paid: "3000", status: due}
    - {member: AGRO, type: subscription, amount: "10000", paid: "10000", status: paid}
    - {member: B1, type: subscription, status: cancelled}
    - {member: B2, type: subscription, paid: "0", status: due}
  charge_duties:
    - {member: AGRO, name: "pay-charge-fee:AGRO.w:1:A1", status: done}
    - {member: B1, name: "pay-charge-fee:AGRO.w:1:A1", status: open, due: "2026-03-19 23:59:59"}
    - {member: AGRO, name: "pay-charge-subscription:2026", status: done}
    - {member: B1, name: "pay-charge-subscription:2026", status: lapsed}
    - {member: B2, name: "pay-charge-subscription:2026", status: open}
    - {member: "@staff", name: "refund-charge-fee:AGRO.w:1:A1", status: done}
    - {member: "@staff", name: "refund-charge-subscription:2026", status: done}
  notices_on:
    opening-price:
      - {to: "@public", text: "Agreement AGRO.daily:1:A1 is void, so AGRO.daily opens at 1100 on 2026-03-04."}
      - {to: AGRO}
    # Ten business days after 3 and 4 March, of which 9 March is none.
    charge-overdue:
      - {to: B2, at: "2026-03-18 23:59:59"}
      - {to: "@staff", at: "2026-03-18 23:59:59"}
      - {to: B1, at: "2026-03-19 23:59:59"}
      - {to: "@staff", at: "2026-03-19 23:59:59"}
