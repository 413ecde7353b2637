name: Securities in default, of increased risk and of the MII2 sector trade only in their own modes
market: moex
start: "2026-03-03 11:00"
until: "2026-03-03 11:01"
instruments:
  FAILED: {lot: 1, tick: "0.01", previous_close: "100", face: "100", sector: defaulted}
  RISKY: {lot: 10, tick: "0.01", previous_close: "100", sector: increased-risk}
  GROWTH: {lot: 1, tick: "0.01", previous_close: "100", sector: mii2}
members: {A: {cash: "100000"}, S: {holdings: {FAILED: 100, RISKY: 100, GROWTH: 100}}}
steps:
  - &sell {as: S, do: order, instrument: FAILED, side: sell, lots: 1, price: "100"}
  - &buy {as: A, do: order, instrument: FAILED, side: buy, lots: 1, price: "100"}
  - {<<: *buy, on_close: true, refused: "1.4.3"}
  - {<<: *buy, mode: main-t-plus, refused: "1.12.1"}
  - {<<: *buy, instrument: RISKY, mode: main-t-plus, refused: "1.13.1"}
  - {<<: *buy, instrument: GROWTH, mode: main-t-plus, refused: "1.14.1"}
  - {<<: *sell, instrument: RISKY}
  - {<<: *buy, instrument: RISKY}
  # Odd lots are counted in securities.
  - {<<: *sell, instrument: RISKY, mode: odd-lots, lots: 9}
  - {<<: *buy, instrument: RISKY, mode: odd-lots, lots: 3}
  - {<<: *buy, instrument: RISKY, mode: odd-lots, lots: 10, on_close: true, refused: ["1.5.2", "1.5.1"]}
  - {<<: *sell, do: negotiate, as: S, to: A, instrument: FAILED, mode: bonds-d-negotiated}
  - {<<: *buy, do: negotiate, as: A, to: S, instrument: FAILED, mode: bonds-d-negotiated}
  - {<<: *sell, do: negotiate, as: S, to: A, instrument: FAILED, mode: bonds-d-negotiated-ccp}
  - {<<: *buy, do: negotiate, as: A, to: S, instrument: FAILED, mode: bonds-d-negotiated-ccp}
  - {<<: *sell, do: negotiate, as: S, to: A, instrument: RISKY, mode: iir-negotiated}
  - {<<: *buy, do: negotiate, as: A, to: S, instrument: RISKY, mode: iir-negotiated}
  - {<<: *sell, do: negotiate, as: S, to: A, instrument: RISKY, mode: iir-negotiated-ccp}
  - {<<: *buy, do: negotiate, as: A, to: S, instrument: RISKY, mode: iir-negotiated-ccp}
  - {<<: *sell, do: negotiate, as: S, to: A, instrument: GROWTH, mode: mii2-negotiated}
  - {<<: *buy, do: negotiate, as: A, to: S, instrument: GROWTH, mode: mii2-negotiated}
expect:
  trades:
    - {mode: bonds-d, settles_on: "2026-03-04"}
    - {mode: iir, quantity: 10}
    - {mode: odd-lots, quantity: 3, value: "300"}
    - {mode: bonds-d-negotiated, settles_on: "2026-03-03"}
    - {mode: bonds-d-negotiated-ccp, settles_on: "2026-03-04"}
    - {mode: iir-negotiated, settles_on: "2026-03-03"}
    - {mode: iir-negotiated-ccp, settles_on: "2026-03-04"}
    - {mode: mii2-negotiated, settles_on: "2026-03-03"}
