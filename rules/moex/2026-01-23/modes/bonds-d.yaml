trading_modes:
  modes:
    bonds-d: &book
      name: Bonds D, Main Trading Mode
      clause: "1.12.2"
      sectors: [defaulted]
      shares: no
      account_types: [ordinary]
      settlement_codes: [Y1]
      book:
        clause: "1.12.2"
        sample: yes
        schedule: [{period: plain-trading, from: "10:00", to: "18:40"}]
        evening: [{period: plain-trading, from: "19:05", to: "23:50"}]

    bonds-d-negotiated: &negotiated
      name: Bonds D, Negotiated Trades Mode
      clause: "1.12.3"
      sectors: [defaulted]
      shares: no
      account_types: [ordinary]
      settlement_codes: [T0, Z0, B1, B2]
      names_counterparty: yes
      negotiation:
        clause: "1.12.3.1"
        sample: yes
        takes: [addressed]
        hours: {from: "09:30", to: "19:00"}
        evening: {from: "19:00", to: "23:50"}

    bonds-d-negotiated-ccp: &ccp
      <<: *negotiated
      name: Bonds D, Negotiated Trades with the CCP
      settlement_codes: [Y1, Y0, Y2]

    bonds-d-c: {<<: *book, name: "Bonds D, Main Trading Mode, type C accounts", account_types: [C]}
    bonds-d-negotiated-c: {<<: *negotiated, name: "Bonds D, Negotiated Trades Mode, type C accounts", account_types: [C]}
    bonds-d-negotiated-ccp-c: {<<: *ccp, name: "Bonds D, Negotiated Trades with the CCP, type C accounts", account_types: [C]}
