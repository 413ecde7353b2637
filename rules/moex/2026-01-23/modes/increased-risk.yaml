trading_modes:
  modes:
    iir: &book
      name: IIR Sector, Main Trading Mode
      clause: "1.13.2"
      sectors: [increased-risk]
      account_types: [ordinary]
      settlement_codes: [Y1]
      book:
        # The periods are those of the main mode T+.
        clause: "1.13.2.1"
        sample: yes
        schedule:
          - {period: opening-auction, from: "09:50", to: "10:00", random_seconds: 30}
          - {period: trading, to: "18:40"}
          - {period: closing-call, to: "18:45", random_seconds: 30}
          - {period: closing-extension, to: "18:48"}
          - {period: at-closing-price, to: "18:50"}
        evening: [{period: plain-trading, from: "19:05", to: "23:50"}]
        discrete_auction: {clause: "1.13.2.7", period: discrete-auction, minutes: 15, ends_session: yes}

    iir-negotiated: &negotiated
      name: IIR Sector, Negotiated Trades Mode
      clause: "1.13.3"
      sectors: [increased-risk]
      account_types: [ordinary]
      settlement_codes: [T0, Z0, B1, B2]
      names_counterparty: yes
      negotiation:
        clause: "1.13.3.1"
        sample: yes
        takes: [addressed]
        hours: {from: "09:30", to: "19:00"}
        evening: {from: "19:00", to: "23:50"}

    iir-negotiated-ccp: &ccp
      <<: *negotiated
      name: IIR Sector, Negotiated Trades with the CCP
      settlement_codes: [Y1, Y0, Y2]

    iir-c: {<<: *book, name: "IIR Sector, Main Trading Mode, type C accounts", account_types: [C]}
    iir-negotiated-ccp-c: {<<: *ccp, name: "IIR Sector, Negotiated Trades with the CCP, type C accounts", account_types: [C]}
