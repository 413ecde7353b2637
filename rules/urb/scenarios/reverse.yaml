name: A purchase starts no lower than the average price, and needs two approved sellers
market: urb
start: "2026-03-02 10:00"
until: "2026-04-09 12:00"
members:
  FOREST: {}
  GROVE: {}
  COPSE: {}
  BARRED: {}
  MILL: {cash: "20000"}
  POOR: {}
  ABROAD: {cash: "20000", resident: false}
steps:
  # 10 m³ at 1200 and 30 m³ at 1600, with VAT, give an average of 1500.
  - {as: FOREST, do: announce, ref: sale, category: untreated_timber, side: sell, date: "2026-03-10", from: "10:00", step: "100",
     lots: [{ref: a, goods: pine, quantity: 10, unit_price: "1200"}, {ref: b, goods: pine, quantity: 30, unit_price: "1500"}]}
  - {as: MILL, do: apply, auction: sale, lots: [a, b]}
  - {as: staff, do: suspend, member: BARRED}
  - {at: "2026-03-10 10:01", as: MILL, do: bid, auction: sale, lot: a, price: "12000"}
  - {as: MILL, do: bid, auction: sale, lot: b, price: "48000"}
  - {at: "11:00", as: MILL, do: sign_certificate, auction: sale}
  - {as: MILL, do: sign_agreement, auction: sale}
  - {as: FOREST, do: sign_agreement, auction: sale}
  # No pine has been sold for the second quarter, so the first quarter's average applies.
  - &cheap {at: "2026-04-03 10:00", as: MILL, do: announce, ref: cheap, category: untreated_timber, side: buy, date: "2026-04-07", from: "10:00", step: "100",
     lots: [{ref: pine, goods: pine, quantity: 20, unit_price: "1499.99"}], refused: "7.3"}
  - &buy {<<: *cheap, ref: pine, vat_included: no, lots: [{ref: pine, goods: pine, quantity: 20, unit_price: "1250"}], refused: []}
  - {<<: *buy, ref: lonely}
  - {<<: *buy, ref: choosy}
  - {<<: *buy, ref: forged, signs: another, refused: "7.12"}
  - {<<: *buy, ref: hasty, date: "2026-04-06", delivery_from: "2026-07-01", delivery_to: "2026-07-31", lots: [], refused: ["7.1", "7.7"]}
  - {<<: *buy, as: POOR, ref: poor, refused: "7.8"}
  - {<<: *buy, as: BARRED, ref: barred, refused: "7.8"}
  - {<<: *buy, as: ABROAD, ref: abroad, refused: "5.4"}
  - {at: "2026-04-06 11:00", as: FOREST, do: apply, auction: pine, lots: [pine]}
  - {as: GROVE, do: apply, auction: pine, lots: [pine]}
  - {as: COPSE, do: apply, auction: pine, lots: [pine]}
  - {as: BARRED, do: apply, auction: pine, lots: [pine], refused: "7.11"}
  - {as: MILL, do: approve_sellers, auction: pine, sellers: [FOREST, GROVE], refused: "10.3"}
  - {as: FOREST, do: apply, auction: lonely, lots: [pine]}
  - {as: FOREST, do: apply, auction: choosy, lots: [pine]}
  - {as: GROVE, do: apply, auction: choosy, lots: [pine]}
  - {at: "12:01", as: COPSE, do: apply, auction: choosy, lots: [pine], refused: "10.3"}
  - {as: MILL, do: approve_sellers, auction: choosy, sellers: [FOREST]}
  - {as: FOREST, do: approve_sellers, auction: pine, sellers: [FOREST], refused: "10.3"}
  - {as: MILL, do: approve_sellers, auction: pine, sellers: [FOREST, POOR], refused: "10.3"}
  - {as: MILL, do: approve_sellers, auction: pine, sellers: [FOREST, COPSE]}
  - {as: MILL, do: approve_sellers, auction: pine, sellers: [FOREST, GROVE]}
  - {at: "2026-04-07 10:01", as: COPSE, do: bid, auction: pine, lot: pine, price: "25000", refused: "10.2.2"}
  - {as: FOREST, do: bid, auction: pine, lot: pine, price: "25100", refused: "10.2.2"}
  - {as: FOREST, do: bid, auction: pine, lot: pine, price: "25000"}
  - {as: GROVE, do: bid, auction: pine, lot: pine, price: "24000"}
  - {as: FOREST, do: bid, auction: pine, lot: pine, price: "24500", refused: "10.2.2"}
  - {at: "11:00", as: GROVE, do: sign_certificate, auction: pine, refused: "11.2"}
  - {as: MILL, do: sign_certificate, auction: pine}
expect:
  auctions:
    - {ref: sale, lot: a}
    - {ref: sale, lot: b}
    - {ref: pine, status: accomplished}
    - {ref: lonely, status: failed, reason: "Two sellers must apply, and 1 did."}
    - {ref: choosy, status: failed, reason: "Two sellers must be approved, and the list had 1."}
  deals:
    - {in: sale, status: registered}
    - {in: pine, buyer: MILL, seller: GROVE, value: "24000", vat: "4800", commission: "240", status: awaiting_agreement}
  average_prices:
    - {quarter: 2026-Q1, goods: pine, quantity: "40", price: "1500"}
    - {quarter: 2026-Q2, goods: pine, quantity: "20", price: "1440"}
  # The sale took a deposit of 2850. The purchase blocks 1250, less its commission.
  accounts:
    MILL: {cash: "16910", blocked: "1010"}
    FOREST: {cash: "2250"}
