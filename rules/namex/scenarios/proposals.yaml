name: A proposal is refused for each thing that the rulebook asks of it
market: namex
start: "2026-03-02 09:00"
until: "2026-03-02 16:00"
members: {AGRO: {client: true}, BIDDER: {}, ABROAD: {client: true, resident: false}, BARRED: {client: true}}
steps:
  - &sale {as: AGRO, do: propose, ref: good, commodity: wheat, side: sell, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 10, lot_size: 100, opening_price: "15000", price_step: "50"}
  - {<<: *sale, as: BIDDER, ref: no-client, refused: "3.1.1"}
  - {<<: *sale, as: ABROAD, ref: domestic, refused: "3.1.1"}
  - {<<: *sale, as: ABROAD, ref: export, export: yes}
  - {as: staff, do: suspend, member: BARRED}
  - {<<: *sale, as: BARRED, ref: suspended, refused: "2.16"}
  - {<<: *sale, ref: unlisted, commodity: tulips, refused: "2.13.1"}
  - {<<: *sale, ref: holiday, date: "2026-03-09", refused: "2.10.1"}
  - {<<: *sale, ref: backwards, to: "11:00", refused: "3.1.11"}
  - {<<: *sale, ref: nothing, lots: 0, refused: "3.1.1"}
  - {<<: *sale, ref: no-step, price_step: 0, refused: "3.1.1"}
  - {<<: *sale, ref: off-step, opening_price: "15010", refused: "1"}
  - {<<: *sale, ref: nobody, min_bidders: 0, refused: "3.6.9"}
  - {<<: *sale, ref: today, date: "2026-03-02", refused: "3.1.1"}
  - {<<: *sale, at: "15:00:00", ref: on-the-stroke}
  - {<<: *sale, at: "15:00:01", ref: late, refused: "3.1.1"}
expect:
  auctions:
    - {ref: good, status: scheduled}
    - {ref: export, status: scheduled}
    - {ref: on-the-stroke, status: scheduled}
