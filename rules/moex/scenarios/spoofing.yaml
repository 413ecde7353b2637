name: A large order that is cancelled after a trade on the other side is spoofing, and three times make a repeat offender
market: moex
start: "2026-03-03 10:05"
until: "2026-03-05 10:00"
instruments:
  SHARE: {lot: 1, tick: "1", previous_close: "100"}
  OTHER: {lot: 1, tick: "1", previous_close: "100"}
members:
  SLY: {cash: "1000000", holdings: {SHARE: 1000, OTHER: 1000}}
  FAIR: {cash: "1000000", holdings: {SHARE: 1000}}
  TAKER: {cash: "1000000"}
steps:
  - &takes {as: TAKER, do: order, instrument: SHARE, ref: takes, side: buy, lots: 500, price: "100"}
  - {<<: *takes, instrument: OTHER, ref: takes-other}
  # Two fills beside one large order are one sighting, which has the earlier.
  - &bait {as: SLY, do: order, instrument: SHARE, ref: bait-1, side: buy, lots: 200, price: "99"}
  - &sells {at: "10:05:10", as: SLY, do: order, instrument: SHARE, ref: sale-1, side: sell, lots: 10, price: "100"}
  - {<<: *sells, ref: sale-1-again}
  - {at: "10:05:20", as: SLY, do: cancel, order: bait-1}
  # FAIR cancels too late, then trades more than a fifth, then cancels less than 80%.
  - {<<: *bait, at: "10:10", as: FAIR, ref: slow}
  - {<<: *sells, at: "10:10:10", as: FAIR, ref: a}
  - {at: "10:11:05", as: FAIR, do: cancel, order: slow}
  - {<<: *bait, at: "10:15", as: FAIR, ref: both-ways}
  - {<<: *sells, at: "10:15:10", as: FAIR, ref: b, lots: 41}
  - {as: FAIR, do: cancel, order: both-ways}
  - {<<: *bait, at: "10:20", as: FAIR, ref: reduced}
  - {as: FAIR, do: reduce, order: reduced, by: 41}
  - {<<: *sells, at: "10:20:10", as: FAIR, ref: c}
  - {as: FAIR, do: cancel, order: reduced}
  # The lots are at their limits, a fifth and 80%.
  - {<<: *bait, at: "11:00", instrument: OTHER, ref: bait-2, lots: 100}
  - {as: SLY, do: reduce, order: bait-2, by: 20}
  - {<<: *sells, at: "11:00:30", instrument: OTHER, ref: sale-2, lots: 20}
  - {at: "11:00:55", as: SLY, do: cancel, order: bait-2}
  # The third comes after a review, and the first alert is closed by then.
  - {at: "2026-03-04 10:05", as: staff, do: close_alert, alert: alert-1, finding: violation, reason: It was a bait.}
  - {<<: *takes, ref: takes-again}
  - {<<: *bait, ref: bait-3}
  - {<<: *sells, at: "10:05:10", ref: sale-3}
  - {as: SLY, do: reduce, order: bait-3, by: 200}
expect:
  sightings:
    - {pattern: spoofing, alert: alert-1, first: {ref: bait-1}, second: {ref: sale-1, counterparty: TAKER}, third: {lots: 200}}
    - {pattern: spoofing, alert: alert-2, first: {ref: bait-2}, second: {ref: sale-2}, third: {lots: 80}}
    - {pattern: spoofing, alert: alert-3, first: {ref: bait-3}, second: {ref: sale-3}, third: {kind: cancelled}}
    - {pattern: repeat-offender, alert: alert-4, first: {ref: bait-1}, second: {ref: bait-2}, third: {ref: bait-3}}
  alerts:
    - pattern: spoofing
      members: [SLY]
      product: SHARE
      status: closed
      values: {first.side: buy, first.lots: 200, second.side: sell, second.lots: 10, third.lots: 200}
    - {pattern: spoofing, members: [SLY], product: OTHER, values: {first.lots: 100, second.lots: 20, third.lots: 80}}
    - {pattern: spoofing, members: [SLY], product: SHARE, status: open}
    - {pattern: repeat-offender, members: [SLY], product: "OTHER, SHARE"}
