trading_modes:
  modes:
    mii2-negotiated:
      name: MII2, Negotiated Trades Mode
      clause: "1.14"
      sectors: [mii2]
      account_types: [ordinary]
      settlement_codes: [T0, Z0, B1, B2]
      names_counterparty: yes
      negotiation:
        clause: "1.14.2.1"
        sample: yes
        takes: [addressed]
        hours: {from: "09:30", to: "19:00"}
        evening: {from: "19:00", to: "23:50"}
