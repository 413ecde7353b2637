name: A deposit is released if the seller fails to sign, and waits for the board if the buyer does
market: urb
start: "2026-05-04 10:00"
until: "2026-05-21 12:00"
members:
  FOREST: {}
  WILLING: {cash: "600"}
  SILENT: {cash: "600"}
  SLOW: {cash: "600"}
  ABROAD: {cash: "600", resident: false}
steps:
  # Each lot sells for 12000, with a deposit of 600 and a commission of 120.
  - {as: FOREST, do: announce, ref: logs, category: firewood_industrial, side: sell, date: "2026-05-12", from: "10:00", step: "100",
     lots: [{ref: a, quantity: 10, unit_price: "1200"}, {ref: b, quantity: 10, unit_price: "1200"},
            {ref: c, quantity: 10, unit_price: "1200"}, {ref: d, quantity: 10, unit_price: "1200"}]}
  - {as: WILLING, do: apply, auction: logs, lots: [a]}
  - {as: SILENT, do: apply, auction: logs, lots: [b]}
  - {as: SLOW, do: apply, auction: logs, lots: [c]}
  - {as: ABROAD, do: apply, auction: logs, lots: [d]}
  - {at: "2026-05-12 10:01", as: WILLING, do: bid, auction: logs, lot: a, price: "12000"}
  - {as: SILENT, do: bid, auction: logs, lot: b, price: "12000"}
  - {as: SLOW, do: bid, auction: logs, lot: c, price: "12000"}
  - {as: ABROAD, do: bid, auction: logs, lot: d, price: "12000"}
  - {at: "11:00", as: WILLING, do: sign_certificate, auction: logs}
  - {as: WILLING, do: sign_agreement, auction: logs}
  - {as: SLOW, do: sign_certificate, auction: logs}
  - {as: FOREST, do: sign_agreement, auction: logs, with: SLOW}
  # A non-resident accepts with its key, and uploads the agreement that it signed on paper.
  - {as: staff, do: official_rate, date: "2026-05-12", currency: EUR, rate: "48"}
  - {as: ABROAD, do: sign_certificate, auction: logs}
  - {as: ABROAD, do: sign_agreement, auction: logs, scan: no, refused: "11.9"}
  - {as: ABROAD, do: sign_agreement, auction: logs}
  - {as: FOREST, do: sign_agreement, auction: logs, with: ABROAD}
  - {at: "2026-05-14 09:00", as: SILENT, do: sign_certificate, auction: logs, refused: ["11.1", "11.5"]}
  - {as: SILENT, do: sign_agreement, auction: logs, refused: ["11.5", "11.6"]}
  - {as: staff, do: dispose_of_deposit, auction: logs, with: SILENT, to_seller: "400"}
  - {at: "2026-05-19 18:00:01", as: SLOW, do: sign_agreement, auction: logs, refused: "11.7"}
  - {at: "2026-05-20 09:00", as: SLOW, do: sign_agreement, auction: logs, refused: ["11.7", "11.15"]}
expect:
  deals:
    - {buyer: WILLING, status: cancelled, at_fault: [seller], ended_at: "2026-05-20 09:00:00"}
    - {buyer: SILENT, status: cancelled, at_fault: [buyer], ended_at: "2026-05-14 09:00:00"}
    - {buyer: SLOW, status: cancelled, at_fault: [buyer]}
    - {buyer: ABROAD, status: registered, on_paper: true, agreement_price: "10000",
       foreign_values: [{currency: EUR, amount: "250"}], foreign_prices: [{currency: EUR, amount: "208.33"}]}
  violations:
    - {member: FOREST, clause: "11.15", side: sell, counterparty: WILLING}
    - {member: SILENT, clause: "11.5", side: buy}
    - {member: SLOW, clause: "11.15", side: buy}
  average_prices:
    - {quantity: "10", price: "1200"}
  # The commission is kept whoever is at fault (11.16).
  accounts:
    WILLING: {cash: "480", blocked: "0"}
    SILENT: {cash: "80", blocked: "0"}
    SLOW: {cash: "480", blocked: "480"}
    ABROAD: {cash: "0"}
    FOREST: {cash: "880"}
