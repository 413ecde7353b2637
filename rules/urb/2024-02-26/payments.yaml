bank_payments:
  clause: "4.8"

  accounts:
    clause: "9.7"
    sample: yes  # the rulebook shows the pattern and does not say what its parts are
    number: URB-{broker}-C-URB-{holder}-S001

  matching:
    - id: account-in-purpose
      clause: "9.7"
      require: account is given
      message: "The purpose must name one open account, between two # signs."

    # Where a broker pays in for its client (9.10), the broker's is the bank account on record for that client.
    - id: from-account-on-record
      clause: "9.8"
      when: account is given
      require: payment.bank_account = account.bank_account
      message: The money did not come from the bank account that is on record for {account.member}.

  unmatched:
    held_until: {clause: "9.9", at: "18:00"}
    returned_by: {clause: "9.9", at: "18:00", business_days_after: 1}
    purpose: Return of payment {id}

  withdrawals:
    paid_by: {clause: "12.9", at: "18:00", business_days_after: 3}
    purpose: "#{account.number}# Margin transfer under order No. {order.ref} dated {today}, excluding VAT"
    checks:
      - id: to-account-on-record
        clause: "12.8"
        require: account is given and (order.bank_account is not given or order.bank_account = account.bank_account)
        message: Money goes back only to the bank account on record, which is {account.bank_account}.

      - id: within-free-balance
        clause: "12.8"
        require: order.amount > 0 and order.amount is a multiple of 0.01 and order.amount <= free
        message: You can withdraw up to {free}, in whole kopiyky.

billing:
  # The exchange publishes its fees apart from the rulebook. 9.3 wants the invoice by the 5th.
  processing_fee:
    clause: "9.1"
    sample: yes
    amount: 300
    invoiced: {clause: "9.3", at: "09:00"}

  due:
    processing_fee: {clause: "9.4", at: "23:59:59", days_after: 9}  # the 10th
    commission: {clause: "13.4", at: "23:59:59", business_days_after: 3}
    agent_fee: {clause: "13.1", sample: yes, at: "23:59:59", business_days_after: 3}
    penalty: {clause: "15.4", at: "23:59:59", business_days_after: 3}
    interest: {clause: "15.8", sample: yes, at: "23:59:59", business_days_after: 3}

  referral: {clause: "15.1.4", at: "00:00", days_after: 31}

  # unpaid_days adds up what was unpaid on each day of delay.
  interest:
    clause: "15.8"
    amount: round(invoice.unpaid_days * 2 * discount_rate / 100 / 365, 0.01)
    checks:
      - id: on-late-penalty
        clause: "15.8"
        require: invoice.kind = "penalty" and invoice.unpaid_days > 0
        message: Interest is charged on a penalty, once for each day of delay.

# Money leaves only on a member's own order.
plain_pay_outs: {clause: "12.8", allowed: no}

receivables:
  clause: "9.4"
  refund_due: {clause: "12.9", sample: yes, at: "18:00", business_days_after: 3}
