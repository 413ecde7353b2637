name: Bank lines, payments, violations and rates are corrected, and what was signed stays
market: urb
start: "2026-05-04 10:00"
until: "2026-05-29 12:00"
members:
  FOREST: {}
  MILL: {cash: "5000", bank_account: UA223052990000026001234567890}
  ABROAD: {cash: "600", resident: false}
steps:
  - {as: FOREST, do: announce, ref: may, category: untreated_timber, side: sell, date: "2026-05-12", from: "10:00", step: "1000",
     lots: [{ref: oak, quantity: 40, unit_price: "5000"}]}
  - {as: FOREST, do: announce, ref: logs, category: firewood_industrial, side: sell, date: "2026-05-12", from: "10:00", step: "100",
     lots: [{ref: a, quantity: 10, unit_price: "1200"}]}
  # 4.8: the bank received 5000. Of the 55000 in the account, 10000 is blocked.
  - &line {as: staff, do: bank_payment, ref: typo, amount: "50000", bank_account: UA223052990000026001234567890,
     purpose: "#URB-000002-C-URB-000002-S001#"}
  - {as: MILL, do: apply, auction: may, lots: [oak]}
  - {as: staff, do: reverse_bank_payment, payment: typo, refused: system}
  - {as: staff, do: reverse_bank_payment, payment: typo, amount: "0.001", refused: system}
  - {as: staff, do: reverse_bank_payment, payment: typo, amount: "45000"}
  - {<<: *line, ref: phantom, amount: "70", purpose: Nothing}
  - {as: ABROAD, do: apply, auction: logs, lots: [a]}
  - {at: "2026-05-05 10:00", as: staff, do: reverse_bank_payment, payment: phantom, refused: system}
  - {as: staff, do: cancel_return, remittance: "return:phantom"}
  - {as: staff, do: reverse_bank_payment, payment: phantom}
  - {at: "2026-05-12 09:00", as: staff, do: official_rate, date: "2026-05-12", currency: EUR, rate: "48"}
  - {at: "10:01", as: MILL, do: bid, auction: may, lot: oak, price: "200000"}
  - {as: ABROAD, do: bid, auction: logs, lot: a, price: "12000"}
  - {at: "11:00", as: MILL, do: sign_certificate, auction: may}
  - {as: MILL, do: sign_agreement, auction: may}
  - {as: FOREST, do: sign_agreement, auction: may}
  # 11.4: the certificate is signed at 48. The agreement, for 10000 without VAT, is drawn up anew at 50.
  - {as: ABROAD, do: sign_certificate, auction: logs}
  - {as: staff, do: official_rate, date: "2026-05-12", currency: EUR, rate: "50", reason: It was yesterday's}
  - {as: ABROAD, do: sign_agreement, auction: logs}
  # 15.4: three penalties fall due on 19 May. The first was paid that day, and staff learn it later.
  - {at: "2026-05-14 10:00", as: staff, do: record_violation, member: MILL, clause: "11.14", deal: "FOREST.may:1"}
  - {as: staff, do: impose_penalty, member: MILL, violation: 1, amount: "3650"}
  - {as: staff, do: impose_penalty, member: MILL, violation: 1, amount: "3650"}
  - {as: staff, do: record_violation, member: MILL, clause: "11.13", deal: "FOREST.may:1"}
  - {as: staff, do: impose_penalty, member: MILL, violation: 2, amount: "1000"}
  - {as: staff, do: impose_ban, member: MILL, violation: 2, scope: all_sales, months: 1}
  - {at: "2026-05-15 10:00", as: staff, do: pay_invoice, member: MILL, invoice: 3, amount: "400"}
  - {as: staff, do: annul_violation, member: MILL, violation: 2}
  - {as: staff, do: impose_penalty, member: MILL, violation: 2, amount: "1", refused: system}
  - {at: "2026-05-20 09:00", as: staff, do: pay_invoice, member: MILL, invoice: 1, amount: "3650", value_date: "2026-05-19"}
  - {as: staff, do: charge_interest, member: MILL, invoice: 1, discount_rate: "15", refused: "15.8"}
  # 15.8: a day costs 3650 x 30% / 365 = 3. Eight are charged, and then it turns out that there were two.
  - {at: "2026-05-27 09:00", as: staff, do: charge_interest, member: MILL, invoice: 2, discount_rate: "15"}
  - {as: staff, do: pay_invoice, member: MILL, invoice: 2, amount: "3650", value_date: "2026-05-21"}
expect:
  bank_payments: [{id: typo, reversed: "45000", status: credited}, {id: phantom, reversed: "70", status: reversed}]
  remittances: [{id: "return:phantom", status: rejected}]
  deals:
    - {buyer: MILL, status: registered}
    - {buyer: ABROAD, foreign_values: [{amount: "250"}], foreign_prices: [{amount: "200"}]}
  invoices:
    - {number: 1, status: paid}
    - {number: 2, status: paid}
    - {number: 3, status: refundable, paid: "400", cancelled: true}
    - {number: 4, kind: interest, amount: "6", status: open}
  violations: [{number: 1, penalty: "7300"}, {clause: "15.4", description: "Invoice 2 of MILL was due by 2026-05-19 23:59 and is unpaid."}]
  annulled_violations: [{number: 2, penalty: "0"}, {clause: "15.4", annulled: It was paid on 2026-05-19.}]
  bans: [{status: lifted}]
  accounts:
    MILL: {cash: "0", blocked: "0"}
