name: Money is matched by its purpose, sent back if it matches nothing, and withdrawn to where it came from
market: urb
start: "2026-05-08 10:00"
until: "2026-05-12 12:00"
members:
  MILL: {bank_account: UA111111111111111111111111111}
  SAW: {broker: MILL, bank_account: UA222222222222222222222222222}
steps:
  - &paid {as: staff, do: bank_payment, ref: own, amount: "5000", bank_account: UA11 1111 1111 1111 1111 1111 1111 1,
     purpose: "#URB-000001-C-URB-000001-S001# Margin transfer under the clearing agreement No. 7, excluding VAT."}
  - {<<: *paid, ref: for-client, amount: "700", bank_account: UA222222222222222222222222222,
     purpose: "Invoice #12 # urb-000001-c-urb-000002-s001 #"}
  - {<<: *paid, ref: mistyped, amount: "300", purpose: "URB-000001 margin"}
  - {<<: *paid, ref: stranger, amount: "900", bank_account: UA999999999999999999999999999}
  - {<<: *paid, ref: fraction, amount: "0.001", refused: system}
  - {as: staff, do: assign_payment, payment: stranger, member: MILL, refused: "9.8"}
  - {as: staff, do: assign_payment, payment: mistyped, member: MILL}
  - {as: MILL, do: withdraw_funds, ref: elsewhere, amount: "100", bank_account: UA999999999999999999999999999, refused: "12.8"}
  - {as: staff, do: pay_out, member: MILL, amount: "100", refused: "12.8"}
  - {as: MILL, do: withdraw_funds, ref: first, amount: "4000"}
  - {as: MILL, do: withdraw_funds, ref: too-much, amount: "1300.01", refused: "12.8"}
  - {as: MILL, do: withdraw_funds, ref: bounced, client: SAW, amount: "700"}
  - {at: "2026-05-11 10:00", as: staff, do: assign_payment, payment: stranger, member: MILL, refused: system}
  - {as: staff, do: confirm_remittance, remittance: MILL.first}
  - {as: staff, do: confirm_remittance, remittance: MILL.first, refused: system}
  - {as: staff, do: reject_remittance, remittance: MILL.bounced}
  - {as: staff, do: confirm_remittance, remittance: "return:stranger"}
expect:
  bank_payments:
    - {id: own, status: credited, member: MILL}
    - {id: for-client, status: credited, member: SAW}
    - {id: mistyped, status: credited, member: MILL}
    - {id: stranger, status: returned, returns_at: "2026-05-08 18:00:00"}
  remittances:
    - {id: MILL.first, status: paid, bank_account: UA111111111111111111111111111, due_at: "2026-05-13 18:00:00"}
    - {id: MILL.bounced, status: rejected, bank_account: UA222222222222222222222222222}
    - {id: "return:stranger", status: paid, amount: "900", bank_account: UA999999999999999999999999999, due_at: "2026-05-11 18:00:00"}
  accounts:
    MILL: {cash: "1300", blocked: "0"}
    SAW: {cash: "700", blocked: "0"}
