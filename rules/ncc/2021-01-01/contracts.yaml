derivatives:
  clause: "11.1"
  sample: yes

  point_value:
    clause: "21.1"
    value: round(tick_value / tick, 0.00001)

  # The exchange sets each contract in a specification of its own. These have no last day, so that they trade on any
  # date. A real one adds `last_day: 2026-06-18`, and `delivery:` unless it is settled in cash.
  listed:
    INDEX:
      name: Share index future
      underlying: index
      tick: 10
      tick_value: 10
      settlement_price: 110000
      risk_range: 12000
      price_limit: 6000
      exchange_fee: 2
      clearing_fee: 1
    INDEX-FAR:
      name: Share index future, far term
      underlying: index
      tick: 10
      tick_value: 10
      settlement_price: 112500
      risk_range: 12500
      price_limit: 6250
      exchange_fee: 2
      clearing_fee: 1
    USDRUB:
      name: Future on 1,000 US dollars
      underlying: usd
      tick: 1
      tick_value: 1
      settlement_price: 80000
      risk_range: 8000
      price_limit: 4000
      exchange_fee: 0.7
      clearing_fee: 0.5
    CNYRUB:
      name: Future on 1,000 yuan
      underlying: cny
      tick: 0.001
      tick_value: 1
      settlement_price: 11.2
      risk_range: 1.1
      price_limit: 0.55
      exchange_fee: 0.1
      clearing_fee: 0.07
    INDEX-C110:
      name: Call on the share index future
      option: {future: INDEX, type: call, strike: 110000, volatility: 0.25}
      tick: 10
      tick_value: 10
      settlement_price: 3140
      price_limit: 6000
      exchange_fee: 2
      clearing_fee: 1
    INDEX-P105:
      name: Put on the share index future
      option: {future: INDEX, type: put, strike: 105000, volatility: 0.28}
      tick: 10
      tick_value: 10
      settlement_price: 1490
      price_limit: 6000
      exchange_fee: 2
      clearing_fee: 1
