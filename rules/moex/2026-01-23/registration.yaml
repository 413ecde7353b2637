# These apply in every mode.
order_registration:
  price_limits:
    clause: "1.3.4"
    sample: yes
    lowest: round_up(previous_close * 80%, security.tick)
    highest: round_down(previous_close * 120%, security.tick)

  main_accounts: {clause: "1.1.3.5", resident: ordinary, non_resident: C}

  checks:
    - id: member-admitted
      clause: "1.2.1"
      require: member is given and member.status = "admitted"
      message: You are not at present admitted to trading in this market.

    - id: not-halted
      clause: "1.16.2"
      require: not halted
      message: Trading in this security is halted.

    - id: security-trades-in-mode
      clause: "1.1.3"
      require: security.sector in mode.sectors and (if security.face is given then mode.bonds else mode.shares)
      message: This security does not trade in the mode "{mode.name}".

    - id: defaulted-bond
      clause: "1.12.1"
      when: security.sector = "defaulted"
      require: security.sector in mode.sectors
      message: A bond in default trades only in the Bonds D and redemption modes.

    - id: increased-risk
      clause: "1.13.1"
      when: security.sector = "increased-risk"
      require: security.sector in mode.sectors
      message: A security of increased investment risk trades only in the modes that are set for its sector.

    - id: mii2
      clause: "1.14.1"
      when: security.sector = "mii2"
      require: security.sector in mode.sectors
      message: This security trades only in the MII2 negotiated mode.

    - id: has-lots
      clause: "1.2.6"
      when: amount is not given
      require: lots > 0
      message: An order must be for one lot or more.

    - id: amount-to-spend
      clause: "1.2.6.3"
      when: amount is given
      require: amount > 0 and side = "buy" and lots = 0 and price is not given
      message: An amount of money is for a market order to buy, in place of lots, and must be above zero.

    # Part I sets the tick.
    - id: price-on-tick
      clause: "1.3.4"
      sample: yes
      when: price is given
      require: price > 0 and price is a multiple of security.tick
      message: The price must be above zero, and a multiple of the tick, {security.tick}.

    - id: within-price-limits
      clause: "1.3.4"
      when: price is given and lowest_price is given
      require: price >= lowest_price and price <= highest_price
      message: Today's prices lie from {lowest_price} to {highest_price}.

    # The clearing rules decide what the clearing house reports. Here every order is funded in full.
    - id: funded
      clause: "1.3.1"
      sample: yes
      when: needed is given
      require: needed <= free
      message: The order needs {needed} {asset}, and {free} is free.

    - id: can-be-funded
      clause: "1.3.1"
      sample: yes
      require: needed is given
      message: The security has no price limit yet, so the cost of this order is unknown. Give a price.

    - id: account-type
      clause: "1.3.5"
      when: member is given
      require: account_type is given and account_type in mode.account_types
      message: "This mode takes an account of yours of the type {mode.account_types}."

    - id: non-resident-account
      clause: "1.1.3.5"
      when: not resident
      require: '"C" in mode.account_types'
      message: A non-resident trades only in the modes for type C accounts.

    - id: known-client
      clause: "1.3.7"
      when: client_code is given
      require: client is given
      message: No client of yours has the code {client_code}.

    - id: qualified-investor
      clause: "1.3.10"
      when: security.qualified_only and side = "buy" and client is given
      require: client.qualified
      message: Only a qualified investor may buy this security.

    - id: credit-institution
      clause: "1.3.11"
      when: security.credit_institutions_only and side = "buy" and client is given
      require: client.credit_institution
      message: Only a credit institution may buy this security.

    - id: settlement-code
      clause: "1.2.6.1"
      require: settlement_code in mode.settlement_codes
      message: "The settlement codes of this mode are {mode.settlement_codes}."

    - id: order-value
      clause: "1.6.3"
      when: mode.most_value is given and value is given
      require: value <= mode.most_value
      message: An order in this mode may be worth {mode.most_value} at most.

# These apply in every order book. Each period adds its own.
book_orders:
  market_purchase_needs: what the shown lots would cost  # 1.2.6.1: hidden lots are not disclosed
  checks:
    - id: book-open
      clause: "1.1.3"
      require: trading != "closed"
      message: The mode "{mode.name}" takes no orders at this time.

    - id: iceberg
      clause: "1.2.6.1"
      when: order.visible is given
      require: >-
        kind = "limit" and order.visible >= 1 and order.visible <= order.lots
        and order.balance in ["enqueue", "enqueue_or_kill"]
      message: An iceberg is a limit order that is to be enqueued, and shows from one lot to all of them.

    - id: activation-time
      clause: "1.2.6.1"
      when: order.active_from is given
      require: kind = "limit" and trading = "continuous"
      message: Only a limit order in continuous trading may have an activation time.

    - id: plain-market-order
      clause: "1.2.6.3"
      when: kind in ["market", "market on close"]
      require: >-
        order.balance = "enqueue" and order.visible is not given and not order.one_price
        and not order.market_maker and not order.price_maintenance
      message: A market order takes no additional attributes.

    - id: limit-on-close
      clause: "1.2.6.9"
      when: kind = "limit on close"
      require: order.visible is not given and order.balance = "enqueue" and not order.one_price
      message: A limit-on-close order is shown in full, is enqueued, and trades at any price within its limit.

    - id: plain-quote
      clause: "1.2.18"
      when: kind = "quote"
      require: order.price is given and order.balance = "enqueue" and not order.on_close and not order.one_price
      message: A quote has a price and no additional attributes.

    - id: liquidity-provider
      clause: "1.3.3"
      when: kind = "quote"
      require: functions.liquidity_provider
      message: Only a liquidity provider may place quotes.

    - id: market-maker
      clause: "1.3.3"
      when: order.market_maker
      require: functions.market_maker
      message: Only a market maker may mark an order so.

    - id: price-maintenance
      clause: "1.3.3"
      when: order.price_maintenance
      require: functions.price_maintenance
      message: Price maintenance needs an agreement with the issuer that the exchange knows of.

    # In continuous trading such orders are taken, and pass over each other (1.2.14, 1.3.8.1).
    - id: no-crossing-oneself
      clause: "1.3.8.3"
      when: trading = "call" and kind not in ["block", "post-trading"]
      require: not crosses_own
      message: The order crosses one of the same beneficiary.

    - id: not-on-both-sides
      clause: "1.3.8.2"
      when: kind in ["block", "post-trading"]
      require: not faces_own
      message: The same beneficiary has an order on the other side.

    - id: package-in-continuous-trading
      clause: "1.21.7"
      when: package_until is given
      require: trading = "continuous" and period_price is not given and now <= package_until
      message: A package's orders are taken only in the trading period, and within its window.
