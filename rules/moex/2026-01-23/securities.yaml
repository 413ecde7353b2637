securities:
  clause: "1.1.3"
  sample: yes
  main_modes:
    ordinary: main-t-plus
    defaulted: bonds-d          # 1.12.1
    increased-risk: iir         # 1.13.1
    mii2: mii2-negotiated       # 1.14.1
  listed:
    SBER: {name: Sberbank ordinary shares, lot: 10, tick: "0.01", previous_close: "300", evening: yes, block_trading: yes}
    GAZP: {name: Gazprom ordinary shares, lot: 10, tick: "0.01", previous_close: "130"}
    OFZ26240:
      name: Federal loan bond 26240
      lot: 1
      tick: "0.001"
      previous_close: "99"
      face: "1000"
      coupon: {rate: "7", accrues_from: 2026-02-11, period_days: 182}
