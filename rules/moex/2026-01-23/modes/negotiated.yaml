trading_modes:
  modes:
    negotiated: &mode
      name: Negotiated Trades Mode
      clause: "1.6"
      sectors: [ordinary]
      account_types: [ordinary]
      settlement_codes: [T0, Z0, X0, B1, B2]
      most_value: "10000000000"  # 1.6.3, a sample
      names_counterparty: yes
      negotiation: &plan
        clause: "1.6.2"
        sample: yes
        takes: [addressed]
        lots_must_match: yes  # 1.6.5
        hours: {from: "09:30", to: "19:00"}
        evening: {from: "19:00", to: "23:50"}

    negotiated-ccp: &ccp
      <<: *mode
      name: Negotiated Trades with the CCP
      clause: "1.15"
      settlement_codes: [Y1, Y0, Y2]
      negotiation: {<<: *plan, clause: "1.15.1", takes: [addressed, quote]}  # 1.2.19

    anonymous:
      <<: *mode
      name: Anonymous Negotiated Trades Mode
      clause: "1.19"
      sectors: [ordinary, increased-risk]
      names_counterparty: no
      negotiation: {<<: *plan, clause: "1.19.4", takes: [anonymous]}

    negotiated-c: {<<: *mode, name: "Negotiated Trades Mode, type C accounts", account_types: [C]}
    negotiated-ccp-c: {<<: *ccp, name: "Negotiated Trades with the CCP, type C accounts", account_types: [C]}

# These apply in every mode with negotiated orders.
negotiated_orders:
  clause: "1.6.4"
  checks:
    - id: in-hours
      clause: "1.6.1"
      require: in_hours
      message: This mode takes no orders at this time.

    - id: kind-taken
      clause: "1.2.3"
      require: kind in kinds_taken
      message: "This is an order of the kind {kind}, and the mode takes only: {kinds_taken}."

    - id: addressee-admitted
      clause: "1.2.6.4"
      require: addressees_admitted
      message: An order or a quote can be addressed only to admitted members.

    - id: anonymous-reference
      clause: "1.2.6.4"
      when: kind = "anonymous"
      require: reference is given
      message: An anonymous order needs a reference, by which the other side finds it.

    - id: who-may-rest
      clause: "1.20.4"
      when: only_rests is given and rests and member is given
      require: member.code = only_rests
      message: Only the orders of {only_rests} may wait in this mode. Yours must kill its balance.

    - id: not-with-oneself
      clause: "1.3.8.4"
      when: meets_own
      require: client is given and client.cross_trades_approved and not client.trust
      message: The order would trade with one of the same beneficiary.

    - id: not-within-one-account
      clause: "1.3.9"
      when: settlement_code in ["Z0", "X0"]
      require: not meets_own_account
      message: With the code {settlement_code} the buyer and the seller may not use the same account.
