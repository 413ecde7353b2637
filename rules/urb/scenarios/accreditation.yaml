name: The board has five business days to accredit, and a member whose originals are late is suspended
market: urb
start: "2026-05-04 10:00"
until: "2026-05-20 12:00"
members: {BROKER: {}}
steps:
  - &bare {as: staff, do: seek_accreditation, member: MILL, documents: [accession], refused: "3.3"}
  - &mill {<<: *bare, refused: [],
     documents: [accession, public_agreement, clearing_agreement, account_form, power_of_attorney, risk_confirmation]}
  - {<<: *mill, member: BROKER, refused: "3.1"}
  - {<<: *mill, member: SHADY}
  - {<<: *mill, member: FORGOTTEN}
  - {as: staff, do: seek_accreditation, member: ABROAD, resident: no, documents: [accession], refused: "3.5"}
  - {as: staff, do: seek_accreditation, member: ABROAD, resident: no, documents: [accession, public_agreement]}
  - {as: staff, do: seek_accreditation, member: SAW, broker: MILL, resident: no, refused: ["3.2", "3.7"]}
  - {as: BROKER, do: seek_accreditation, member: SAW, broker: BROKER, documents: [accession, public_agreement], refused: "3.6"}
  - {as: BROKER, do: seek_accreditation, member: SAW, broker: BROKER, documents: [accession, public_agreement, bank_certificate]}
  - {at: "2026-05-05 10:00", as: staff, do: grant_accreditation, member: MILL}
  - {as: staff, do: grant_accreditation, member: ABROAD}
  - {as: staff, do: refuse_accreditation, member: SHADY, grounds: The power of attorney has expired}
  - {as: staff, do: request_documents, member: SAW}
  - {at: "2026-05-13 10:00", as: BROKER, do: supply_documents, member: SAW, documents: [charter]}
  - {as: staff, do: confirm_originals, member: MILL}
expect:
  accreditations:
    - {code: MILL, status: accredited}
    - {code: ABROAD, status: awaiting_originals, due_at: "2026-05-12 18:00:00", overdue: true}
    - {code: SHADY, status: refused, note: The power of attorney has expired}
    - {code: FORGOTTEN, status: under_review, due_at: "2026-05-11 18:00:00", overdue: true}
    - {code: SAW, status: under_review, due_at: "2026-05-20 18:00:00", overdue: false}
  # MILL was suspended on 8 May, and reinstated when its originals came.
  admissions:
    - {code: BROKER, status: admitted}
    - {code: MILL, status: admitted, since: "2026-05-13 10:00:00"}
    - {code: ABROAD, status: suspended, since: "2026-05-12 18:00:00"}
