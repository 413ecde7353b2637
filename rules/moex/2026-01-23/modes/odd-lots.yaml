trading_modes:
  modes:
    odd-lots: &mode
      name: Odd Lot Trading Mode
      clause: "1.5"
      sectors: [ordinary, increased-risk]
      account_types: [ordinary]
      settlement_codes: [Y1]
      odd_lots: yes
      book:
        clause: "1.5.1"
        sample: yes
        schedule: [{period: odd-lot-trading, from: "10:00", to: "18:40"}]
        evening: [{period: odd-lot-trading, from: "19:05", to: "23:50"}]

    odd-lots-c: {<<: *mode, name: "Odd Lots, type C accounts", account_types: [C]}

  periods:
    odd-lot-trading:
      title: Trading in odd lots
      clause: "1.5"
      trading: continuous
      takes_part: [limit, market]
      checks:
        - id: orders-taken
          clause: "1.5.1"
          require: kind in ["limit", "market"] and order.amount is not given
          message: This mode takes limit orders, and market orders for a number of securities.
        - id: less-than-a-lot
          clause: "1.5.2"
          require: order.lots < security.lot
          message: An order here is for fewer securities than the standard lot, {security.lot}.
      shows: {clause: "1.5.4", levels: 10}
