name: Carbon units and energy certificates are auctioned only with the registries' word
market: namex
start: "2026-03-02 09:00"
until: "2026-03-03 11:05"
members: {WIND: {client: true}, SUN: {client: true}}
steps:
  - &carbon {as: WIND, do: propose, ref: confirmed, commodity: carbon_units, side: sell, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 10, lot_size: 100, opening_price: "700", price_step: "10", delivery_control: yes, unit_numbers: [RU-1-77]}
  - {<<: *carbon, ref: silent}
  - {<<: *carbon, ref: short}
  - {<<: *carbon, ref: two-numbers, unit_numbers: [RU-1-77, RU-1-78], refused: "3.1.1"}
  - {<<: *carbon, ref: wheat, commodity: wheat, refused: "9.1"}
  - {as: registry, do: confirm_holdings, auction: silent, member: WIND, marked: 1000, refused: "9.5"}
  - &energy {as: WIND, do: propose, ref: energy, commodity: energy_certificates, side: sell, date: "2026-03-04", from: "11:00", to: "11:10",
     lots: 10, lot_size: 1000, opening_price: "1", price_step: "0.01",
     papers: {WIND: {kind: extract, number: E-1, issued_on: "2026-02-20", quantity: 10000}}}
  - {<<: *energy, ref: too-little, lots: 11, refused: "3.1.1"}
  - {<<: *energy, ref: too-old, papers: {WIND: {kind: extract, number: E-2, issued_on: "2026-02-19", quantity: 10000}}, refused: "3.1.1"}
  - {<<: *energy, ref: partner-has-none, joint: {WIND: 5, SUN: 5}, refused: "3.1.1"}
  - {<<: *energy, ref: no-account, side: buy, papers: {}, refused: "3.1.2"}
  - {<<: *energy, ref: account, side: buy, papers: {WIND: {kind: account, number: A-1, issued_on: "2025-01-10"}}}
  - {at: "2026-03-03 10:00", as: registry, do: confirm_holdings, auction: confirmed, member: WIND, marked: 1000}
  - {as: registry, do: confirm_holdings, auction: confirmed, member: SUN, marked: 1000, refused: "9.5"}
  - {as: registry, do: confirm_holdings, auction: short, member: WIND, marked: 999}
expect:
  auctions:
    - {ref: confirmed, status: open}
    - {ref: silent, status: cancelled, reason: "The carbon register has not confirmed the holdings of WIND today. (9.5)"}
    - {ref: short, status: cancelled, reason: "The carbon register does not show 1000 marked units in an account of WIND. (9.5)"}
    - {ref: energy, status: scheduled}
    - {ref: account, status: scheduled}
