trading_modes:
  modes:
    main: &mode
      name: Main Trading Mode
      clause: "1.4"
      sectors: [ordinary]
      account_types: [ordinary]
      settlement_codes: [T0]
      book:
        # The exchange chooses which periods follow the trading period. This sample has them all.
        clause: "1.4.1"
        sample: yes
        schedule:
          - {period: pre-trading, from: "09:50", to: "10:00"}
          - {period: trading, to: "18:20"}
          - {period: post-trading-auction, to: "18:30"}
          - {period: post-trading, to: "18:40"}
          - {period: main-closing-call, to: "18:45", random_seconds: 30}
          - {period: main-closing-extension, to: "18:48"}
          - {period: at-closing-price, to: "18:50"}
        evening:
          - {period: plain-trading, from: "19:05", to: "23:50"}
        late_from: "18:00"  # 1.4.4.1
        discrete_auction: {clause: "1.4.6.4", period: main-discrete-auction, minutes: 15}

    main-c: {<<: *mode, name: "Main Trading Mode, type C accounts", account_types: [C]}

  periods:
    pre-trading:
      title: The pre-trading period
      clause: "1.4.2"
      trading: call
      takes_part: [limit]
      checks:
        - id: orders-taken
          clause: "1.4.2.1"
          require: kind = "limit" and order.balance in ["enqueue", "kill_balance"] and not order.one_price
          message: The pre-trading period takes only limit orders that enqueue or kill their balance.
      # The mean stays exact, even between two ticks.
      pricing: {clause: "1.4.2.3", tie_breaks: [most lots, mean]}
      withdraws: [not to be enqueued]  # 1.2.16
      shows: {clause: "1.4.2.7", levels: 0}

    plain-trading:
      title: The trading period
      clause: "1.4.3"
      trading: continuous
      takes_part: [limit, market]
      checks:
        - id: orders-taken
          clause: "1.4.3"
          require: kind in ["limit", "market"] and order.amount is not given
          message: This mode takes limit orders, and market orders for lots.
      shows: {clause: "1.4.3.2", levels: 10}

    post-trading-auction:
      title: The post-trading auction
      clause: "1.4.5"
      trading: call
      takes_part: [limit]
      checks:
        - id: orders-taken
          clause: "1.4.5.2"
          require: kind = "limit" and order.balance in ["enqueue", "kill_balance"] and not order.one_price
          message: The post-trading auction takes only limit orders that enqueue or kill their balance.
      pricing: {clause: "1.4.5.4", tie_breaks: [most lots, mean]}
      withdraws: [not to be enqueued]  # 1.2.16
      shows: {clause: "1.4.5.8", levels: 10}

    post-trading:
      title: The post-trading period
      clause: "1.4.4"
      trading: call
      # 1.4.4.1. The rounding is a sample.
      price: round(if late_average_price is given then late_average_price else average_price, security.tick)
      orders_are: post-trading
      takes_part: [post-trading]
      checks:
        - id: price-known
          clause: "1.3.2"
          require: period_price is given
          message: Nothing has traded today, so there is no post-trading price.
        - id: orders-taken
          clause: "1.4.4.2"
          require: >-
            kind = "post-trading" and order.amount is not given and order.balance = "enqueue" and not order.one_price
            and (order.price is not given or order.price = period_price)
          message: A post-trading order has lots and nothing else. Its price is {period_price}.
      priority: [earliest]       # 1.4.4.4
      withdraws: [post-trading]  # 1.4.4.5
      shows: {clause: "1.4.4.7", totals: yes}

    main-closing-call: &closing
      title: The closing auction's call
      clause: "1.4.7"
      trading: call
      takes_part: [limit, market, limit on close, market on close]
      checks:
        - id: orders-taken
          clause: "1.4.7.2"
          require: >-
            kind != "quote" and order.visible is not given and not order.one_price and order.balance = "enqueue"
            and (order.price is given or order.side = "sell" or order.amount is given)
          message: >-
            The closing auction takes orders that are shown in full, are enqueued, and trade at any price.
            A market order to buy gives an amount of money.
      pricing:
        clause: "1.4.7.5"
        tie_breaks: &tie_breaks [most lots, least imbalance, market pressure, nearest the reference, highest]
        reference: last_price
        checks:
          - &price_stands
            id: price-stands
            clause: "1.4.7.6"
            sample: yes
            require: >-
              price is given
              and (day.previous_close is not given or abs(price - day.previous_close) <= day.previous_close * 10%)
            message: No order to buy reaches one to sell, or the price is more than 10% from the previous close.
          - id: market-orders-filled
            clause: "1.4.7.6"
            require: market_lots_left = 0
            message: Market orders for {market_lots_left} lots would not be filled.
      priority: [market on close, market, best price, limit on close, earliest]  # 1.4.7.9
      shows: {clause: "1.4.7.10", levels: 10}

    main-closing-extension:
      <<: *closing
      title: The extension of the closing auction's call
      held_if: auction_price is not given  # 1.4.7.3
      pricing:
        clause: "1.4.7.5"
        tie_breaks: *tie_breaks
        reference: last_price
        checks: [*price_stands]
        otherwise: day.last_price  # 1.4.7.6

    main-discrete-auction:
      title: The discrete auction
      clause: "1.4.6"
      trading: call
      takes_part: [limit]
      checks:
        - id: orders-taken
          clause: "1.4.6.1"
          require: kind = "limit" and order.balance = "enqueue" and not order.one_price
          message: A discrete auction takes only limit orders that are enqueued.
      pricing:
        clause: "1.4.6.3"
        tie_breaks: [most lots, mean]
        without_cross: round((average_bid + average_offer) / 2, 0.000001)
        checks:
          - id: three-members
            clause: "1.4.6.2"
            require: members >= 3
            message: Three members must have orders, and {members} do.
          - id: enough-securities
            clause: "1.4.6.2"
            require: demand > 150 and supply > 150
            message: Demand and supply must each be above 150 securities, and are {demand} and {supply}.
          - id: spread
            clause: "1.4.6.2"
            when: demand > 0 and supply > 0
            require: average_offer - average_bid <= average_bid * 7%
            message: The average offer is more than 7% above the average bid.
      # The rulebook shows all orders. A thousand prices a side is the most that Tradehall shows.
      shows: {clause: "1.4.6.9", levels: 1000}
