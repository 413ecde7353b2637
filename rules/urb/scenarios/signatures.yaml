name: A resident signs the very document with a good certificate, and secures its performance
market: urb
start: "2026-05-04 10:00"
until: "2026-05-21 12:00"
members:
  FOREST: {}
  MILL: {cash: "5000"}
steps:
  - {as: FOREST, do: announce, ref: oak, category: untreated_timber, side: sell, date: "2026-05-12", from: "10:00", step: "1000",
     performance_percent: 10, lots: [{ref: oak, quantity: 20, unit_price: "5000"}]}
  - {as: MILL, do: apply, auction: oak, lots: [oak], signs: another, refused: "6.15"}
  - {as: MILL, do: apply, auction: oak, lots: [oak]}
  - {as: MILL, do: register_key, made_out_to: FOREST, refused: "14.3"}
  - {as: MILL, do: register_key, trusted: no, refused: "14.3"}
  - {as: MILL, do: register_key, for_signing: no, refused: "14.3"}
  - {as: MILL, do: register_key, key_of: FOREST, refused: "14.3"}
  - {as: MILL, do: register_key, expires: "2026-05-10"}
  - {at: "2026-05-12 10:01", as: MILL, do: bid, auction: oak, lot: oak, price: "120000"}
  - {at: "11:00", as: MILL, do: sign_certificate, auction: oak, refused: "14.3"}
  - {as: MILL, do: register_key}
  - {as: MILL, do: revoke_key}
  - {as: MILL, do: sign_certificate, auction: oak, refused: "14.3"}
  - {as: MILL, do: register_key}
  - {as: MILL, do: sign_certificate, auction: oak, signs: agreement, refused: "11.2"}
  - {as: MILL, do: sign_certificate, auction: oak, signs: nothing, refused: "11.2"}
  - {as: FOREST, do: sign_agreement, auction: oak, refused: "11.6"}
  - {as: staff, do: sign_certificate, auction: oak}
  - {at: "2026-05-13 18:00", as: MILL, do: sign_certificate, auction: oak}
  - {as: MILL, do: sign_certificate, auction: oak, refused: "11.1"}
  - {as: FOREST, do: sign_agreement, auction: oak, signs: certificate, refused: "11.8"}
  - {as: FOREST, do: sign_agreement, auction: oak}
  - {as: FOREST, do: sign_agreement, auction: oak, refused: "11.8"}
  - {as: MILL, do: sign_agreement, auction: oak, refused: "11.10"}
  - {as: staff, do: dispose_of_deposit, auction: oak, refused: "12.6"}
  - {as: staff, do: deposit, member: MILL, amount: "10000"}
  - {at: "2026-05-19 16:00", as: MILL, do: sign_agreement, auction: oak, scan: yes, refused: "11.9"}
  - {as: MILL, do: sign_agreement, auction: oak}
  # The buyer takes only part of the goods, so the board withholds part of the performance deposit.
  - {at: "2026-05-21 10:00", as: staff, do: dispose_of_deposit, auction: oak, to_seller: "10000.01", refused: "12.7"}
  - {as: staff, do: dispose_of_deposit, auction: oak, to_seller: "2000", to_exchange: "500"}
expect:
  deals:
    - {status: registered, ended_at: "2026-05-19 16:00:00", commission: "1200", vat: "20000", blocked: "0", withheld: "2500"}
  accounts:
    MILL: {cash: "7500", blocked: "0"}
    FOREST: {cash: "5800"}
  duties:
    - {member: "@staff", name: sign-certificate, status: done}
    - {member: MILL, name: sign-certificate, status: done, due: "2026-05-13 18:00:00"}
    - {member: MILL, name: sign-agreement, status: done, due: "2026-05-19 18:00:00"}
    - {member: FOREST, name: sign-agreement, status: done}
