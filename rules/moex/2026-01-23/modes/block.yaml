trading_modes:
  modes:
    block-shares: &shares
      name: Block Trading Mode, shares
      clause: "1.11.5"
      sectors: [ordinary]
      bonds: no
      account_types: [ordinary]
      settlement_codes: [Y1]  # 1.2.6.8
      book:
        clause: "1.11.1"
        sample: yes
        schedule:
          - {period: block-call-shares, from: "12:00", to: "12:15"}
          - {period: block-call-shares, from: "16:00", to: "16:15"}

    block-bonds: &bonds
      name: Block Trading Mode, bonds
      clause: "1.11.6"
      sectors: [ordinary]
      shares: no
      account_types: [ordinary]
      settlement_codes: [Y1]
      book:
        clause: "1.11.1"
        sample: yes
        schedule: [{period: block-call-bonds, from: "14:00", to: "14:15"}]

    block-shares-c: {<<: *shares, name: "Block Trading, shares, type C accounts", account_types: [C]}
    block-bonds-c: {<<: *bonds, name: "Block Trading, bonds, type C accounts", account_types: [C]}

  periods:
    block-call-shares:
      title: The block auction's call
      clause: "1.11.5"
      trading: call
      orders_are: block
      takes_part: [block]
      checks:
        - &on_the_list
          id: on-the-list
          clause: "1.11.2"
          require: security.block_trading
          message: This security is not on the list for block trading.
        - &no_discrete_auction
          id: no-discrete-auction
          clause: "1.11.1"
          require: not main_book_in_discrete_auction
          message: No block trades are made while the security is in a discrete auction.
        - &orders_taken
          id: orders-taken
          clause: "1.2.6.8"
          require: >-
            kind = "block" and order.amount is not given and not order.one_price
            and order.balance != "enqueue_or_kill"
          message: A block order is for lots, and enqueues, kills its balance, or fills or is killed.
      midpoint:
        clause: "1.11.5.1"
        sample: yes
        taken: at the end of the call
        minutes: 5
        draws: 3  # 1.11.5.1.5
        range_percent: 2
        step: "0.0001"
      priority: [earliest]  # 1.11.5.2
      # 1.11.5.4 is garbled. Enqueued orders wait for the next auction, and all do if there was no price.
      withdraws_if_priced: [not to be enqueued]
      shows: {clause: "1.11.6.7", levels: 0}

    block-call-bonds:
      title: The block auction's call
      clause: "1.11.6"
      trading: call
      orders_are: block
      takes_part: [block]
      checks:
        - *on_the_list
        - *no_discrete_auction
        - *orders_taken
        - id: price-known
          clause: "1.11.6.3"
          require: period_price is given
          message: The main mode gave no price for this auction.
      midpoint:
        clause: "1.11.6.1"
        sample: yes
        taken: before the call
        minutes: 10
        depth_lots: 100
        step: "0.0001"
      priority: [earliest]  # 1.11.6.5
      withdraws: [block]    # 1.11.6.6
      shows: {clause: "1.11.6.7", levels: 0}
