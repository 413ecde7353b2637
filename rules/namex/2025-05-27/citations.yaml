# Refusals that are built into Tradehall, with the clause that says the same for each command.
citations:
  refusals:
    open-application: {decide_voiding: "3.6.11"}
    suspended: {resume_auctions: "6.5", end_auction_day: "6.6"}

    # Checks in the other files refuse these first, unless an edition drops them.
    auction-open: {bid: "3.3.1, 3.5.7"}
    auction-scheduled: {amend: "3.1.8", withdraw: "3.1.9"}
    awaited-confirmation: {confirm: "3.1.7"}
    known-client: {confirm_holdings: "9.5"}
    known-names: {any: "2.13.1, 3.1.1"}
    own-auction: {amend: "3.1.8"}
    possible-order: {bid: "3.3.10"}
    possible-transaction: {set_price: "3.2.6", withdraw_session: "3.2.8", set_lots: "3.2.10"}
