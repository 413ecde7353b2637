name: Carbon units change hands on the exchange's word, and grain is reported to the operators from the 2026 edition on
market: namex
start: "2026-02-09 09:00"
until: "2026-02-11 12:00"
members: {MILL: {client: true}, S1: {}}
steps:
  - &purchase {as: MILL, do: propose, ref: units, commodity: carbon_units, side: buy, date: "2026-02-10", from: "11:00", to: "11:10",
     lots: 2, lot_size: 100, opening_price: "700", price_step: "10", min_bidders: 1, delivery_control: yes}
  - {<<: *purchase, ref: grain, commodity: wheat, delivery_control: no, series: best_price, delivery_basis_code: NVR}
  - {as: staff, do: set_requisites, member: S1, tax_number: "7700000001", tax_registration_code: "770001001"}
  - {at: "2026-02-10 11:01", as: S1, do: bid, auction: units, ref: a, lots: 2, price: "700"}
  - {as: S1, do: bid, auction: grain, ref: a, lots: 2, price: "700"}
  - {at: "12:00", as: registry, do: confirm_transfer, agreement: "MILL.units:1:A1", refused: "9.8"}
  - {as: registry, do: confirm_seller_holdings, agreement: "MILL.grain:1:A1", marked: 200, refused: "9.7"}
  - {as: registry, do: confirm_seller_holdings, agreement: "MILL.units:1:A1", marked: 199}
  - {as: MILL, do: report_delivery, agreement: "MILL.units:1:A1", delivered: yes, refused: "9.6"}
  - {as: registry, do: confirm_seller_holdings, agreement: "MILL.units:1:A1", marked: 200}
  - {as: MILL, do: report_delivery, agreement: "MILL.units:1:A1", delivered: yes}
  - {as: registry, do: confirm_transfer, agreement: "MILL.units:1:A1"}
  - {at: "2026-02-11 11:01", as: S1, do: bid, auction: grain, ref: b, lots: 1, price: "690"}
expect:
  dispatches:
    - {to: registry, topic: agreement.concluded, body: {agreement: "MILL.units:1:A1", commodity: {quantity: "200"}}}
    - {to: registry, topic: agreement.delivered, body: {parties: {seller: {code: S1}, buyer: {code: MILL}}}}
    - to: grain_operator
      body:
        agreement: "MILL.grain:2:A1"
        date: "2026-02-11"
        requisites: {seller: {tax_number: "7700000001"}, buyer: null}
        commodity: {code: wheat, classifier: "01.11.1", quantity: "100", unit: t}
        delivery: {basis_code: NVR}
    - {to: infrastructure_operator, body: {agreement: "MILL.grain:2:A1"}}
    - {to: rail_operator, body: {agreement: "MILL.grain:2:A1"}}
