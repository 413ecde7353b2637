name: Two members who take turns to win raise one alert, staff ask both to explain, and one answers too late
market: namex
start: "2026-03-02 09:00"
until: "2026-03-11 19:00"
members: {AGRO: {client: true}, B1: {}, B2: {}}
steps:
  - &sale {as: AGRO, do: propose, ref: a, commodity: wheat, side: sell, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 1, lot_size: 100, opening_price: "15000", price_step: "50"}
  - {<<: *sale, ref: b, to: "11:20"}
  - {<<: *sale, ref: c, to: "11:30"}
  - {<<: *sale, ref: d, date: "2026-03-04"}
  - {<<: *sale, ref: e, date: "2026-03-05"}
  - &loses {at: "2026-03-03 11:01", as: B2, do: bid, auction: a, ref: low, lots: 1, price: "15000"}
  - &wins {at: "11:01", as: B1, do: bid, auction: a, ref: high, lots: 1, price: "15050"}
  - {<<: *loses, auction: b, as: B1}
  - {<<: *wins, auction: b, as: B2}
  - {<<: *loses, auction: c}
  - {<<: *wins, auction: c}
  # Three turns are not yet a pattern. The fourth is, at that evening's review.
  - {<<: *loses, at: "2026-03-04 11:01", auction: d, as: B1}
  - {<<: *wins, auction: d, as: B2}
  # The fifth adds to the open alert.
  - {<<: *loses, at: "2026-03-05 11:01", auction: e}
  - {<<: *wins, auction: e}
  - {as: staff, do: request_explanation, alert: alert-1, member: B1, question: "How did you set your prices?"}
  - {as: staff, do: request_explanation, alert: alert-1, member: B2, question: "How did you set your prices?"}
  - {at: "2026-03-06 10:00", as: B2, do: explain, inquiry: inquiry-1, text: "It is not mine.", refused: system}
  - {as: B1, do: explain, inquiry: inquiry-1, text: "From our freight costs."}
  # Monday 9 March is a day off, so the third business day after Thursday is Wednesday.
  - {at: "2026-03-11 18:00", as: B2, do: explain, inquiry: inquiry-2, text: "By chance.", refused: "7.4"}
  - {as: staff, do: close_alert, alert: alert-1, finding: violation, reason: "B2 gave no explanation"}
  - {as: staff, do: close_alert, alert: alert-1, finding: unfounded, reason: "Second thoughts", refused: system}
  # The trades that were seen already raise nothing again.
  - {as: staff, do: review}
expect:
  alerts:
    - pattern: taking-turns
      members: [B1, B2]
      raised_at: "2026-03-04 21:00:00"
      text: B1 and B2 took turns to win the last 5 wheat auctions in which both bid.
      trades: ["AGRO.a:1:A1", "AGRO.b:1:A1", "AGRO.c:1:A1", "AGRO.d:1:A1", "AGRO.e:1:A1"]
      status: closed
      finding: violation
  inquiries:
    - {member: B1, status: answered, explanation: From our freight costs.}
    - {member: B2, status: lapsed, due: "2026-03-11 18:00:00"}
