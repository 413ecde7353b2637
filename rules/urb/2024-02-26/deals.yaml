deals:
  # The exchange publishes its fees, and the agent's, apart from the rulebook.
  commission:
    clause: "13.3"
    sample: yes
    amount: round(value * 1%, 0.01)
  agent_fee:
    clause: "13.1"
    sample: yes
    amount: round(value * 0.2%, 0.01)

  agreement_price:
    clause: "11.12"
    amount: >-
      if auction.vat_included and auction.category != "untreated_timber" and not (buyer.resident and seller.resident)
      then value - vat else value

  in_foreign_currency:
    clause: "11.4"
    when: not (buyer.resident and seller.resident)

  on_paper:
    clause: "11.9"
    when: auction.category = "timber_products" or not buyer.resident

  certificate:
    due: {clause: "11.1", at: "18:00", business_days_after: 1}
    reminders:
      - {clause: "11.1", sample: yes, at: "15:00"}
    cancellation: {clause: "11.5", at: "09:00", business_days_after: 1}
    fault:
      clause: "11.17"
      buyer: not buyer_signed
    checks:
      - id: signed-by-buyers-broker
        clause: "11.2"
        when: signatory != "exchange"
        require: signatory = "buyer" and by_broker
        message: The certificate is signed by the buyer's broker.

      - id: signed-in-time
        clause: "11.1"
        when: signatory != "exchange"
        require: now <= deal.certificate_due
        message: The certificate had to be signed by {deal.certificate_due}.

      - id: not-cancelled
        clause: "11.5"
        require: deal.status != "cancelled"
        message: The deal and its certificate have been cancelled.

      - id: signed-once
        clause: "11.1"
        require: not signed_already
        message: The {signatory} has signed this certificate already.

      # A non-resident accepts with its key (11.3). If it signs all the same, the signature must be good.
      - id: signature-of-this-certificate
        clause: "11.2"
        when: resident or has_signature
        require: verified
        message: This needs a signature of this very certificate, made with a key that you have registered.

  agreement:
    due: {clause: "11.7", at: "18:00", business_days_after: 5}
    reminders:
      - {clause: "11.7", sample: yes, at: "09:00", business_days_before: 1}
      - {clause: "11.7", sample: yes, at: "15:00"}
    cancellation: {clause: "11.15", at: "09:00", business_days_after: 1}
    fault:
      clause: "11.17"
      buyer: not buyer_signed
      seller: not seller_signed and not deal.on_paper
    checks:
      - id: certificate-first
        clause: "11.6"
        require: certificate_signed
        message: An agreement follows a certificate that the buyer has signed.

      - id: certificate-not-lapsed
        clause: "11.5"
        when: not certificate_signed
        require: deal.status != "cancelled"
        message: The certificate lapsed, and with it the right to make the agreement.

      - id: not-cancelled
        clause: "11.15"
        when: certificate_signed
        require: deal.status != "cancelled"
        message: The deal has been cancelled, and with it the right to make the agreement.

      - id: signed-in-time
        clause: "11.7"
        require: now <= deal.agreement_due
        message: The agreement had to be registered by {deal.agreement_due}.

      - id: signed-once
        clause: "11.8"
        require: not signed_already
        message: The {signatory} has signed this agreement already.

      - id: signature-of-this-agreement
        clause: "11.8"
        when: (resident and not deal.on_paper) or has_signature
        require: verified
        message: This needs a signature of this very agreement, made with a key that you have registered.

      - id: scan-from-buyer
        clause: "11.9"
        require: has_scan = (deal.on_paper and signatory = "buyer")
        message: The buyer uploads a scan of an agreement on paper. No other signing takes one.

      - id: performance-deposit
        clause: "11.10"
        require: can_secure
        message: The buyer needs {deal.performance_deposit} free on its account as the performance deposit.

  # Withholding after a cancellation (12.6), and the performance deposit after delivery (12.11).
  disposal:
    clause: "15.1.1"
    decision_due: {clause: "12.6", sample: yes, at: "18:00", business_days_after: 10}
    checks:
      - id: something-blocked
        clause: "12.6"
        require: deal.status in ["cancelled", "registered"] and deal.blocked > 0
        message: The board decides on what an ended deal still blocks. This one is {deal.status}, and blocks {deal.blocked}.

      - id: within-the-deposit
        clause: "12.7"
        require: disposal.to_seller >= 0 and disposal.to_exchange >= 0 and disposal.to_seller + disposal.to_exchange <= deal.blocked
        message: Between nothing and {deal.blocked} can be withheld.
