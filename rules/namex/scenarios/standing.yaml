name: Every party's standing is asked again at the opening, at a transaction and at the close
market: namex
start: "2026-03-02 09:00"
until: "2026-03-04 12:00"
members: {AGRO: {client: true}, MILL: {client: true}, FARM: {client: true}, PORT: {client: true}, B1: {}, B2: {}, B3: {}}
steps:
  - &sale {as: AGRO, do: propose, ref: fair, commodity: sugar, side: sell, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 4, lot_size: 10, opening_price: "1000", price_step: "50"}
  - {<<: *sale, ref: thin}
  - {<<: *sale, as: MILL, ref: former}
  - {<<: *sale, as: PORT, ref: abroad}
  - {<<: *sale, as: FARM, ref: stopped}
  # 3.1.1: the extract shows 40 kWh, however the lots are raised. 2.10.1: the auction's day then becomes a holiday.
  - {<<: *sale, ref: green, commodity: energy_certificates, date: "2026-03-04",
     papers: {AGRO: {kind: extract, number: E1, issued_on: "2026-03-01", quantity: 40}}}
  - {as: AGRO, do: set_lots, auction: green, lots: 5, refused: "3.1.1"}
  - {as: staff, do: publish, applies_from: 2026-03-04, changes: {calendar: {days_off: [2026-03-04]}}}
  - {at: "12:00", as: staff, do: admit, member: MILL, client: false}
  - {as: staff, do: admit, member: PORT, client: true, resident: false}
  - {at: "2026-03-03 11:01", as: B1, do: bid, auction: fair, ref: a, lots: 4, price: "1200"}
  - {as: B2, do: bid, auction: fair, ref: a, lots: 4, price: "1100"}
  - {as: B3, do: bid, auction: fair, ref: a, lots: 4, price: "1050"}
  - {as: B1, do: bid, auction: thin, ref: a, lots: 4, price: "1200"}
  - {as: B2, do: bid, auction: thin, ref: a, lots: 4, price: "1100"}
  - {as: B2, do: bid, auction: stopped, ref: a, lots: 4, price: "1100"}
  - {as: B3, do: bid, auction: stopped, ref: a, lots: 4, price: "1050"}
  # Two causes. Ending one leaves the other, and a cause that the rules do not list is refused.
  - {at: "11:02", as: staff, do: suspend, member: B1, cause: regulator}
  - {as: staff, do: suspend, member: B1}
  - {as: staff, do: suspend, member: B1, refused: system}
  - {as: staff, do: suspend, member: B1, cause: whim, refused: system}
  - {as: staff, do: reinstate, member: B1, cause: technical, refused: system}
  - {as: staff, do: reinstate, member: B1}
  - {as: staff, do: apply_measure, member: FARM, measure: suspension, reason: A threat to trading}
  - {at: "11:03", as: FARM, do: set_price, auction: stopped, price: "500", refused: "2.16"}
  - {at: "11:30", as: staff, do: annul_measure, member: FARM, measure: 1}
  - {as: staff, do: annul_measure, member: FARM, measure: 1, refused: system}
expect:
  auctions:
    - {ref: fair, status: accomplished}
    - {ref: thin, status: failed, reason: "An auction needs two bidders, and there were 1. (3.6.9)"}
    - {ref: green, lots: 4, status: cancelled, reason: "2026-03-04 is no longer a trading day. (2.10.1)"}
    - {ref: former, status: cancelled}
    - {ref: abroad, status: cancelled}
    - {ref: stopped, status: failed, reason: "The client FARM is not at present admitted to trading. (2.16)"}
  trades: [{buyer: B2, lots: 4, price: "1100"}]
  suspensions:
    - {subject: B1, cause: regulator, resumes_at: null}
    - {subject: B1, cause: exchange, resumes_at: "2026-03-03 11:02:00"}
    - {subject: FARM, cause: measure-1, resumes_at: "2026-03-03 11:30:00"}
  notices_on:
    orders-annulled: [{to: B1, clause: "2.16"}, {to: B1, clause: "2.16"}]
    auction-result:
      - {to: AGRO, text: "The auction AGRO.fair of 2026-03-03 is accomplished. Your agreements: AGRO.fair:1:A1 (4 lots at 1100)."}
      - {to: B2, text: "The auction AGRO.fair of 2026-03-03 is accomplished. Your agreements: AGRO.fair:1:A1 (4 lots at 1100)."}
      - {to: B3, text: The auction AGRO.fair of 2026-03-03 is accomplished. You have made no agreement.}
      - {to: B1}
      - {to: AGRO}
      - {to: B1}
      - {to: B2}
      - {to: FARM}
      - {to: B2}
      - {to: B3}
