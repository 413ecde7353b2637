# Refusals that are built into Tradehall, with the clause that says the same for each command.
citations:
  refusals:
    accreditation-stage: {supply_documents: "3.10", confirm_originals: "3.11, 3.12"}
    known-broker: {open_account: "2.1"}  # trading participant's client
    known-payers: {report_unpaid: "8.7.6"}
    own-deal: {sign_certificate: "11.1", sign_agreement: "11.6"}

    # Checks in the other files refuse these first, unless an edition drops them.
    approval-awaited: {approve_sellers: "10.3"}
    auction-scheduled: {withdraw: "6.5"}
    known-account: {assign_payment: "9.9"}
    known-member: {announce: "3.2", apply: "3.2"}
    possible-bid: {bid: "10.2.2"}
    possible-disposal: {dispose_of_deposit: "12.6, 12.11"}
    possible-withdrawal: {withdraw_funds: "12.8"}
    standing-application: {withdraw_application: "6.14"}
