name: An auction is not accomplished if no probe gets through for more than a minute while it runs
market: namex
start: "2026-03-02 09:00"
until: "2026-03-03 20:00"
members: {AGRO: {client: true}, B1: {}}
steps:
  - &sale {as: AGRO, do: propose, ref: sound, commodity: sugar, side: sell, date: "2026-03-03", from: "19:00", to: "19:02",
     lots: 2, lot_size: 10, opening_price: "1000", price_step: "50", min_bidders: 1}
  - {<<: *sale, ref: cut-off, to: "19:10"}
  - {<<: *sale, ref: late-start, from: "19:20", to: "19:30"}
  - {as: staff, do: probe}
  - {at: "2026-03-03 19:00:40", as: staff, do: probe}
  - {as: B1, do: bid, auction: sound, ref: a, lots: 2, price: "1000"}
  - {as: B1, do: bid, auction: cut-off, ref: a, lots: 2, price: "1000"}
  - {at: "19:01:30", as: staff, do: probe}
  - {at: "19:22", as: staff, do: probe}
expect:
  auctions:
    - {ref: sound, status: accomplished}
    - {ref: cut-off, status: failed, closed_at: "2026-03-03 19:02:31",
       reason: "The trading system could not be reached for more than 60 seconds. (6.3)"}
    - {ref: late-start, status: failed, closed_at: "2026-03-03 19:22:00"}
  trades: [{in: sound}]
  # The day's trading ended after 19:00, so the extracts are due an hour later.
  extracts:
    - {member: B1, id: orders-2026-03-03, at: "2026-03-03 19:37:00", due: "2026-03-03 20:22:00"}
    - {member: B1, id: agreements-2026-03-03}
    - {member: AGRO, id: orders-2026-03-03}
    - {member: AGRO, id: agreements-2026-03-03}
