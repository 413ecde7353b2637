delivery_reports:
  clause: "5.5"
  checks:
    - id: delivery-reported-by-client
      clause: "5.5"
      require: sender = client
      message: The auction's client reports on delivery.

    - id: delivery-reported-once
      clause: "5.5"
      require: status = "concluded" or (status = "not_delivered" and report.delivered)
      message: No report is awaited, as the agreement is {status}.

    - id: non-delivery-has-reason
      clause: "5.5"
      when: not report.delivered
      require: report.reason is given
      message: A report of non-delivery must give its reason.

    - id: winner-has-marked-units
      clause: "9.6"
      when: report.delivered and auction.delivery_control and auction.side = "buy"
      require: seller_has_units
      message: The carbon register has not shown that the seller has marked enough units.

agreement_voiding:
  application_deadline: {clause: "3.6.11", at: "23:59:59", business_days_after: 5}
  decision_deadline: {clause: "3.6.11", at: "23:59:59", business_days_after: 5}
  checks:
    - id: voiding-asked-by-party
      clause: "3.6.11"
      require: sender in parties
      message: Only a party to the agreement may apply.

    - id: voiding-asked-in-time
      clause: "3.6.11"
      require: now <= deadline
      message: Applications were due by {deadline}.

    - id: voiding-asked-once
      clause: "3.6.11"
      require: sender not in applicants and status != "void"
      message: You have applied already, or the agreement is void.

# A recipient's code is also the holder's name on its key.
agreement_reporting:
  recipients:
    registry:
      clause: "9.7"
      name: The carbon register
      when: auction.delivery_control
      discloses: [parties, requisites, commodity, unit_numbers]

  answers:
    - id: units-answered-by-the-registry
      clause: "9.7"
      when: answer in ["holdings", "transfer"]
      require: sender = "registry" and sender in recipients
      message: Only the carbon register speaks of units, and only in an agreement with delivery control.

    - id: transfer-after-performance
      clause: "9.8"
      when: answer = "transfer"
      require: performance.status = "delivered" and performance.transferred_at is not given
      message: Units are transferred once, after the exchange has reported that the agreement was performed.

# The English text has all export auctions paid monthly. The Russian, which prevails, only those of non-residents.
exchange_fee:
  subscription:
    clause: "1"  # Subscription Fee, which includes the fixed part
    sample: yes
    amount: "12000"
    due: {clause: "5.3", sample: yes, at: "23:59:59", business_days_after: 10}
  variable:
    clause: "1"  # Trading Exchange Fee
    charged_on_conclusion: auction.export and not client.resident
    due_monthly: {clause: "5.3", sample: yes, at: "23:59:59", business_days_after: 10}
    due_after_delivery: {clause: "5.3", sample: yes, at: "23:59:59", business_days_after: 10}

receivables:
  clause: "5.3"
  refund_due: {clause: "5.3", sample: yes, at: "23:59:59", business_days_after: 10}
