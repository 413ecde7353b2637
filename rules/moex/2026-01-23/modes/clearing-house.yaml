# The modes in which the clearing house settles obligations. It trades as the member CCP, a sample code.
trading_modes:
  modes:
    t-plus-settlement: &settlement
      name: "Settlement of Trades T+: Negotiated Trades"
      clause: "1.17"
      sectors: [ordinary, defaulted, increased-risk]
      account_types: [ordinary]
      settlement_codes: [Y1, Y0, Y2]
      names_counterparty: yes
      without_orders: yes
      negotiation:
        clause: "1.17.2"
        sample: yes
        takes: [addressed]
        hours: {from: "09:30", to: "19:00"}

    derivatives: &derivatives
      name: Settlement of Derivatives Contracts
      clause: "1.18"
      sectors: [ordinary]
      account_types: [ordinary]
      settlement_codes: [Y2, N2, Y1, N1]  # 1.18.1
      publishes_trades: no                # 1.18.2
      without_orders: yes

    tech: &tech
      name: Tech Trades with the CCP
      clause: "1.20"
      sectors: [ordinary]
      account_types: [ordinary]
      settlement_codes: [Y1]
      without_orders: yes  # 1.20.7
      book:
        clause: "1.20.3"
        sample: yes
        schedule: [{period: tech-trading, from: "10:00", to: "18:40"}]
        evening: [{period: tech-trading, from: "19:05", to: "23:50"}]
      negotiation:
        clause: "1.20.3"
        sample: yes
        takes: [open]
        only_rests: CCP  # 1.20.4
        hours: {from: "10:00", to: "18:40"}
        evening: {from: "19:05", to: "23:50"}

    t-plus-settlement-c: {<<: *settlement, name: "Settlement of Trades T+, type C accounts", account_types: [C]}
    derivatives-c: {<<: *derivatives, name: "Settlement of Derivatives Contracts, type C accounts", account_types: [C]}
    tech-c: {<<: *tech, name: "Tech Trades with the CCP, type C accounts", account_types: [C]}

  periods:
    tech-trading:
      title: Technical trading
      clause: "1.20"
      trading: continuous
      takes_part: [limit, market]
      checks:
        - id: orders-taken
          clause: "1.20.3"
          require: kind in ["limit", "market"] and order.amount is not given
          message: This mode takes limit orders, and market orders for lots.
        - id: only-the-ccp-rests
          clause: "1.20.4"
          when: kind = "limit" and order.balance in ["enqueue", "enqueue_or_kill"] and member is given
          require: member.code = "CCP"
          message: Only the central counterparty's orders may rest in this mode.
        - id: not-on-both-sides
          clause: "1.3.8.2"
          require: not faces_own
          message: The same beneficiary has an order on the other side.
      shows: {clause: "1.20.6", levels: 1000}

trades_without_orders:
  clause: "1.17.1"
  checks:
    - id: two-parties
      clause: "1.17.1"
      require: request.buyer != request.seller and request.quantity > 0 and request.price > 0
      message: A trade needs two members, and a quantity and a price above zero.

    - id: on-a-trading-day
      clause: "1.1.3"
      require: in_hours
      message: Trades are registered during the trading day.

    - id: security-not-halted
      clause: "1.16.2"
      require: not halted
      message: Trading in this security is halted.

    - id: accounts
      clause: "1.3.5"
      require: >-
        buyer_account_type is given and buyer_account_type in mode.account_types
        and seller_account_type is given and seller_account_type in mode.account_types
      message: "Both parties must be members, with accounts of the type {mode.account_types}."

    - id: settlement-code
      clause: "1.18.1"
      require: settlement_code in mode.settlement_codes
      message: "The settlement codes of this mode are {mode.settlement_codes}."

    - id: buyer-funded
      clause: "1.3.1"
      sample: yes
      require: cost <= buyer_cash
      message: The buyer needs {cost}, and has {buyer_cash} free.

    - id: seller-funded
      clause: "1.3.1"
      sample: yes
      require: request.quantity <= seller_securities
      message: The seller needs {request.quantity} securities, and has {seller_securities} free.
