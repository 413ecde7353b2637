option_exercise:
  clause: "27"
  checks:
    - id: options-are-held
      clause: "27.1"
      require: lots > 0 and lots <= held
      message: The section holds {held} of these options that no such application covers.

    - id: european-only-at-expiry
      clause: "27.3"
      when: style = "european" and not refusal
      require: expires_next
      message: A European option is exercised only in the clearing in which it expires.
  automatic:
    clause: "27.3"
    sample: yes
    when: gain > 0

deliveries:
  clause: "29"

  able:
    - id: account-for-securities
      clause: "30.13"
      when: deliverable = "securities"
      require: has_account
      message: You have no account for delivery in the securities market.

    - id: account-for-metal
      clause: "31.9"
      when: deliverable = "metal"
      require: has_account
      message: You have no account for delivery in the metals market.

    - id: account-for-grain
      clause: "32.3"
      when: deliverable = "grain"
      require: has_account
      message: You have no account for delivery in the grain market.

    - id: position-makes-a-batch
      clause: "32.3"
      require: lots >= least_lots
      message: The smallest batch is {least_lots} contracts.

  # The last trading day is the one before the day of delivery.
  grain_notices:
    deadline: {clause: Supplement 1, at: "18:45"}
    checks:
      - id: notice-in-time
        clause: Supplement 1
        require: now < deadline
        message: Notices were due by {deadline}.

      - id: notice-for-a-batch-that-is-sold
        clause: "32.3"
        require: lots >= least_lots and lots <= sold
        message: A notice is for at least {least_lots} contracts, and the section has sold {sold} that have none.

      - id: listed-basis-and-quality
        clause: "32.3"
        require: basis_listed and quality_listed
        message: The contract's terms do not list that basis or that quality.

  forfeit:
    clause: "30.13, 31.9, 32.13"
    amount: if deliverable = "metal" then max(margin, price_limit_value) else margin

  securities:
    clause: "30.6"
    market: moex
    mode: derivatives

  outcome: {clause: Supplement 1, at: "17:30", business_days_after: 1}
