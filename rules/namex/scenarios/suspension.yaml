name: A suspension fails the running auctions and holds back the later ones, until a new schedule or the next day
market: namex
start: "2026-03-02 09:00"
until: "2026-03-05 11:05"
members: {AGRO: {client: true}, B1: {}, B2: {}}
steps:
  - &sale {as: AGRO, do: propose, ref: daily, commodity: sugar, side: sell, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 2, lot_size: 10, opening_price: "1000", price_step: "50", min_bidders: 1, series: best_price}
  - {<<: *sale, ref: moved, from: "11:20", to: "11:30", series: null}
  - {<<: *sale, ref: dropped, from: "11:20", to: "11:30", series: null}
  - {<<: *sale, ref: later, from: "13:00", to: "13:10", series: null}
  - {<<: *sale, ref: forgotten, date: "2026-03-04", from: "12:00", to: "12:10", series: null}
  - {at: "2026-03-03 11:01", as: B1, do: bid, auction: daily, ref: a, lots: 2, price: "1000"}
  - {at: "11:05", as: staff, do: suspend_auctions, reason: The network is down}
  - {as: B2, do: bid, auction: daily, ref: a, lots: 2, price: "1100", refused: "6.1"}
  - {at: "11:21", as: B2, do: bid, auction: moved, ref: a, lots: 2, price: "1100", refused: "6.1"}
  - {at: "11:46", as: staff, do: resume_auctions, resumes_at: "12:00", refused: "6.4"}
  - {as: staff, do: resume_auctions, resumes_at: "12:01", schedule: [{auction: AGRO.forgotten, from: "12:10", to: "12:20"}], refused: "6.5"}
  - {as: staff, do: resume_auctions, resumes_at: "12:01", schedule: [{auction: AGRO.moved, from: "12:00", to: "12:20"}], refused: "6.5"}
  - {as: staff, do: resume_auctions, resumes_at: "12:01",
     schedule: [{auction: AGRO.daily, from: "12:01", to: "12:10"}, {auction: AGRO.moved, from: "12:10", to: "12:20"}]}
  - {at: "12:02", as: B2, do: bid, auction: daily, ref: b, lots: 2, price: "1200"}
  - {at: "12:11", as: B1, do: bid, auction: moved, ref: b, lots: 1, price: "1000"}
  # A partial suspension that is ended for the day, and one that nobody ends.
  - {at: "2026-03-04 10:00", as: staff, do: suspend_auctions, auctions: [AGRO.daily], reason: An inquiry}
  - {as: staff, do: end_auction_day, reason: The inquiry goes on}
  - {as: staff, do: resume_auctions, resumes_at: "11:00", refused: system}
  - {as: staff, do: suspend_auctions, auctions: [AGRO.forgotten], reason: Another inquiry}
expect:
  auctions:
    - {ref: daily, session: 1, status: failed, closed_at: "2026-03-03 11:05:00", reason: "Trading was suspended during the mini-session. (6.1)"}
    - {ref: daily, session: 2, status: accomplished, closed_at: "2026-03-03 12:10:00"}
    - {ref: daily, session: 3, date: "2026-03-04", opening_price: "1200", status: cancelled}
    - {ref: daily, session: 4, date: "2026-03-05", status: open}
    - {ref: moved, status: accomplished, closed_at: "2026-03-03 12:20:00"}
    - {ref: dropped, status: cancelled, reason: "The new schedule has no place for it. (6.5)"}
    - {ref: later, status: failed, closed_at: "2026-03-03 13:10:00"}
    - {ref: forgotten, status: cancelled, reason: "Trading was not resumed. (6.6)"}
  trades: [{in: daily, buyer: B2, price: "1200"}, {in: moved, buyer: B1}]
  # Fifteen minutes after the day's last mini-session.
  extracts:
    - {member: AGRO, id: orders-2026-03-03, at: "2026-03-03 13:25:00", due: "2026-03-03 20:00:00"}
    - {member: AGRO, id: agreements-2026-03-03}
    - {member: B1, id: orders-2026-03-03}
    - {member: B1, id: agreements-2026-03-03}
    - {member: B2, id: orders-2026-03-03}
    - {member: B2, id: agreements-2026-03-03}
