accreditation:
  decision: {clause: "3.9", at: "18:00", business_days_after: 5}
  decision_after_request: {clause: "3.10", at: "18:00", business_days_after: 5}
  refusal_clause: "3.15"

  originals:
    clause: "3.13"
    resident: {clause: "3.11", at: "18:00", business_days_after: 3}
    non_resident: {clause: "3.12", at: "18:00", business_days_after: 5}
    suspend_if_late: yes

  checks:
    - id: not-yet-a-member
      clause: "3.1"
      require: not is_member
      message: The code {applicant.code} belongs to a member already.

    - id: broker-accredited
      clause: "3.2"
      when: applicant.broker is given
      require: broker_accredited
      message: "{applicant.broker} is not an admitted trading participant."

    - id: resident-documents
      clause: "3.3"
      when: applicant.resident and applicant.broker is not given
      require: >-
        "accession" in documents and "public_agreement" in documents and "clearing_agreement" in documents
        and "account_form" in documents and "power_of_attorney" in documents and "risk_confirmation" in documents
      message: A resident files accession, public_agreement, clearing_agreement, account_form, power_of_attorney and risk_confirmation.

    - id: non-resident-documents
      clause: "3.5"
      when: not applicant.resident and applicant.broker is not given
      require: '"accession" in documents and "public_agreement" in documents'
      message: A non-resident files accession and public_agreement.

    - id: resident-client-documents
      clause: "3.6"
      when: applicant.resident and applicant.broker is given
      require: '"accession" in documents and "public_agreement" in documents and "bank_certificate" in documents'
      message: A resident client files accession, public_agreement and bank_certificate.

    - id: non-resident-client-documents
      clause: "3.7"
      when: not applicant.resident and applicant.broker is given
      require: '"accession" in documents and "public_agreement" in documents'
      message: A non-resident client files accession and public_agreement.
