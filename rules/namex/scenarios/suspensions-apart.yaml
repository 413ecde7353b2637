name: Each suspension of auctions ends by itself
market: namex
start: "2026-03-02 09:00"
until: "2026-03-03 20:00"
members: {AGRO: {client: true}, B1: {}, B2: {}}
steps:
  - &sale {as: AGRO, do: propose, ref: w, commodity: sugar, side: sell, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 4, lot_size: 10, opening_price: "1000", price_step: "50", min_bidders: 1}
  - {<<: *sale, ref: inquiry, from: "13:00", to: "13:10"}
  - {<<: *sale, ref: late, from: "15:00", to: "15:10"}
  - {at: "2026-03-03 10:00", as: staff, do: suspend_auctions, auctions: [AGRO.inquiry], reason: An inquiry into the goods}
  - {at: "10:50", as: staff, do: suspend_auctions, auctions: [AGRO.w], reason: A wrong listing}
  - {at: "11:05", as: staff, do: resume_auctions, resumes_at: "11:30", refused: system}
  - {as: staff, do: resume_auctions, resumes_at: "11:30", schedule: [{auction: AGRO.w, from: "11:30", to: "11:40"}]}
  - {at: "11:31", as: B1, do: bid, auction: w, ref: a, lots: 4, price: "1000"}
  # A fault stops everything for a while. Its end leaves the inquiry standing.
  - {at: "12:00", as: staff, do: suspend_auctions, cause: technical, reason: The network is down}
  - {at: "12:05", as: staff, do: resume_auctions, cause: technical, resumes_at: "12:30"}
  - {at: "13:01", as: B1, do: bid, auction: inquiry, ref: a, lots: 2, price: "1000", refused: "6.1"}
  - {at: "15:01", as: B2, do: bid, auction: late, ref: a, lots: 4, price: "1000"}
expect:
  auctions: [{ref: w, status: accomplished}, {ref: inquiry, status: cancelled}, {ref: late, status: accomplished}]
  notices_on:
    trading-suspended: [{clause: "6.1"}, {clause: "6.1"}, {clause: "6.2"}]
