trading_modes:
  modes:
    main-t-plus: &mode
      name: Main Trading Mode T+
      clause: "1.16"
      sectors: [ordinary]
      account_types: [ordinary]
      settlement_codes: [Y1]
      book:
        clause: "1.16.2"
        sample: yes
        schedule:
          - {period: opening-auction, from: "09:50", to: "10:00", random_seconds: 30}
          - {period: trading, to: "18:40"}
          - {period: closing-call, to: "18:45", random_seconds: 30}
          - {period: closing-extension, to: "18:48"}
          - {period: at-closing-price, to: "18:50"}
        evening:
          - {period: opening-auction, from: "19:00", to: "19:05", random_seconds: 30}
          - {period: trading, to: "23:40"}
          - {period: closing-call, to: "23:45", random_seconds: 30}
          - {period: closing-extension, to: "23:48"}
          - {period: at-closing-price, to: "23:50"}
        discrete_auction: {clause: "1.16.8.4", period: discrete-auction, minutes: 15, ends_session: yes}

    main-t-plus-c: {<<: *mode, name: "Main Trading Mode T+, type C accounts", account_types: [C]}

  periods:
    opening-auction:
      title: The opening auction
      clause: "1.16.3"
      trading: call
      takes_part: [limit, market]
      checks:
        - id: orders-taken
          clause: "1.16.3.2"
          require: >-
            kind != "quote" and order.visible is not given and not order.one_price
            and order.balance in ["enqueue", "kill_balance"] and (order.amount is not given or order.on_close)
          message: >-
            The opening auction takes limit orders that are shown in full and enqueue or kill their balance,
            market orders for lots, and orders on close.
      pricing:
        clause: "1.16.3.5"
        # The text's brackets are garbled. This follows the closing auction's wording (1.16.7.5).
        tie_breaks: &tie_breaks [most lots, least imbalance, market pressure, nearest the reference, highest]
        reference: if closing_price is given then closing_price else previous_close
        checks:
          - id: limit-orders-cross
            clause: "1.16.3.6"
            require: limit_orders_cross
            message: No limit order to buy reaches one to sell.
          - &within_limits
            id: within-auction-limits
            clause: "1.16.3.6"
            sample: yes
            when: price is given and day.previous_close is given
            require: abs(price - day.previous_close) <= day.previous_close * 10%
            message: The price, {price}, is more than 10% from the previous close.
        withdraws_all_if: limit_orders_cross and abs(price - day.previous_close) > day.previous_close * 10%
      priority: [market, best price, earliest]  # 1.16.3.8
      withdraws: [market, not to be enqueued]   # 1.2.16
      shows: {clause: "1.16.3.9", levels: 10}

    trading:
      title: The trading period
      clause: "1.16.5"
      trading: continuous
      takes_part: [limit, market, quote]
      checks:
        - id: on-close-in-main-session
          clause: "1.16.5"
          when: evening
          require: not order.on_close
          message: The trading period of the additional session takes no orders on close.
        - id: amount-only-on-close
          clause: "1.2.6.3"
          when: order.amount is given
          require: order.on_close
          message: An order by amount of money is for the closing auction.
      # For orders that a discrete auction without a price has left crossed.
      pricing: {clause: "1.16.5.4", tie_breaks: [most lots, mean]}
      withdraws: [quote]  # 1.16.5.3
      shows: {clause: "1.16.5.2", levels: 10}

    closing-call: &closing
      title: The closing auction's call
      clause: "1.16.7"
      trading: call
      takes_part: [limit, market, limit on close, market on close]
      checks:
        # 1.2.6.3 allows market orders by amount here, and 1.16.7.2 leaves them to the exchange. They are taken.
        - id: orders-taken
          clause: "1.16.7.2"
          require: kind != "quote" and order.visible is not given and not order.one_price and order.balance = "enqueue"
          message: The closing auction takes orders that are shown in full, are enqueued, and trade at any price.
      pricing:
        clause: "1.16.7.5"
        tie_breaks: *tie_breaks
        reference: last_price
        checks:
          - &something_trades
            id: something-trades
            clause: "1.16.7.6"
            require: price is given
            message: No order to buy reaches one to sell.
          - {<<: *within_limits, clause: "1.16.7.6"}
          - id: market-orders-filled
            clause: "1.16.7.6"
            require: market_lots_left = 0
            message: Market orders for {market_lots_left} lots would not be filled.
      priority: [market on close, market, best price, limit on close, earliest]  # 1.16.7.9
      shows: {clause: "1.16.7.10", levels: 10}

    closing-extension:
      <<: *closing
      title: The extension of the closing auction's call
      held_if: auction_price is not given  # 1.16.7.3
      pricing:
        clause: "1.16.7.5"
        tie_breaks: *tie_breaks
        reference: last_price
        checks:
          - *something_trades
          - {<<: *within_limits, clause: "1.16.7.6"}
        otherwise: day.last_price  # 1.16.7.6

    at-closing-price:
      title: Trading at the closing price
      clause: "1.16.7.7"
      trading: continuous
      price: auction_price
      orders_are: at the closing price
      takes_part: [limit, market, limit on close, market on close, at the closing price]
      checks:
        - id: closing-price-found
          clause: "1.16.7.7"
          require: period_price is given
          message: The closing auction found no price, so there is no trading at it.
        - id: at-the-closing-price
          clause: "1.16.7.7.2"
          when: period_price is given and order.price is given
          require: order.price = period_price
          message: Orders are now taken only at the closing price, {period_price}.
        - id: orders-taken
          clause: "1.2.6.12"
          require: >-
            kind = "at the closing price" and order.amount is not given and not order.one_price
            and order.balance != "enqueue_or_kill"
          message: An order at the closing price is for lots, and enqueues, kills its balance, or fills or is killed.
      priority: [market on close, market, limit on close, limit, earliest]  # 1.16.7.9
      shows: {clause: "1.16.7.10", totals: yes}

    discrete-auction:
      title: The discrete auction
      clause: "1.16.8"
      trading: call
      takes_part: [limit]
      checks:
        - id: orders-taken
          clause: "1.16.8.1"
          require: kind = "limit" and order.balance = "enqueue" and not order.one_price
          message: A discrete auction takes only limit orders that are enqueued.
      pricing:
        clause: "1.16.8.3"
        tie_breaks: [most lots, mean]
        without_cross: round((average_bid + average_offer) / 2, 0.000001)
        checks:
          - id: three-members
            clause: "1.16.8.2"
            require: members >= 3
            message: Three members must have orders, and {members} do.
          - id: enough-securities
            clause: "1.16.8.2"
            require: demand > 150 and supply > 150
            message: Demand and supply must each be above 150 securities, and are {demand} and {supply}.
          - id: spread
            clause: "1.16.8.2"
            when: demand > 0 and supply > 0
            require: average_offer - average_bid <= average_bid * 5%
            message: The average offer is more than 5% above the average bid.
      shows: {clause: "1.16.8.10", levels: 10}
