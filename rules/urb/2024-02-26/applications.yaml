lot_applications:
  deadline: {clause: "6.13", at: "17:00", business_days_before: 1}
  rates_clause: "11.4"

  # Checked on applying, and again when bidding opens.
  standing:
    - id: resident-buys-untreated
      clause: "5.2"
      when: auction.side = "sell" and auction.category = "untreated_timber"
      require: party.resident
      message: Only residents of Ukraine may buy untreated timber.

    - id: buyer-admitted
      clause: "6.13"
      when: auction.side = "sell"
      require: party.status = "admitted" and broker.status = "admitted"
      message: The buyer's admission, or its broker's, is suspended or has ended.

    - id: buyer-not-banned
      clause: "6.13"
      when: auction.side = "sell"
      require: '"sales_of_seller" not in bans and "all_sales" not in bans and "all_auctions" not in bans'
      message: The board has suspended the buyer from this seller's auctions.

    - id: seller-admitted
      clause: "7.11"
      when: auction.side = "buy"
      require: party.status = "admitted" and broker.status = "admitted" and "all_auctions" not in bans
      message: The seller's admission, or its broker's, is suspended or has ended.

  checks:
    - id: known-lots
      clause: "6.11"
      require: count(unknown_lots) = 0
      message: The auction has no lot {unknown_lots}.

    - id: not-the-initiator
      clause: "2.1"  # electronic auction
      require: party.code != auction.initiator.code
      message: An initiator cannot take part in its own auction.

    - id: buyer-in-time
      clause: "6.13"
      when: auction.side = "sell"
      require: now <= auction.applications_due and auction.status = "scheduled"
      message: Applications were taken until {auction.applications_due}. The auction is {auction.status}.

    - id: seller-in-time
      clause: "10.3"
      when: auction.side = "buy"
      require: now < auction.applications_due and auction.status = "scheduled"
      message: Applications were taken until {auction.applications_due}. The auction is {auction.status}.

    - id: deposit-available
      clause: "6.13"
      require: free >= deposit
      message: These lots need a deposit of {deposit}, and {free} is free.

    - id: not-rejected
      clause: "6.13"
      require: not rejected_before
      message: The exchange has rejected your application for this auction.

  withdrawal:
    - id: own-application
      clause: "6.14"
      require: applied
      message: You have no standing application for those lots.

    - id: withdrawn-in-time
      clause: "6.14"
      require: now <= auction.applications_due and auction.status = "scheduled"
      message: Applications could be withdrawn until {auction.applications_due}. The auction is {auction.status}.

# Reverse auctions
seller_approval:
  # The list stands for the initiator's requirements (10.3), so one that sends none is taken to have none.
  without_a_list: every applicant

  applications:
    deadline: {clause: "10.3", at: "12:00", business_days_before: 1}
    checks:
      - id: two-applicants
        clause: "10.3"
        require: sellers >= 2
        message: Two sellers must apply, and {sellers} did.

  approval:
    deadline: {clause: "10.3", at: "16:00", business_days_before: 1}
    checks:
      - id: two-approved
        clause: "10.3"
        require: sellers >= 2
        message: Two sellers must be approved, and the list had {sellers}.

  checks:
    - id: listed-by-initiator
      clause: "10.3"
      require: by_initiator
      message: Only the participant who announced the auction approves its sellers.

    - id: listed-in-time
      clause: "10.3"
      require: auction.awaits is given and auction.awaits = "approval"
      message: A reverse auction takes its list of sellers between the close of applications and {auction.approval_due}.

    - id: only-applicants
      clause: "10.3"
      require: count(strangers) = 0
      message: "These have not applied: {strangers}."

# The exchange publishes its real list of agents apart from the rulebook.
auction_agents:
  clause: "8.2"
  sample: yes
  listed:
    sample_agent: Sample Agent LLC
  fee_due: {clause: "9.2", at: "15:00", business_days_before: 1}
  unpaid_report:
    deadline: {clause: "8.7.6", at: "17:30", business_days_before: 1}
    checks:
      - id: reported-by-agent
        clause: "8.7.6"
        require: auction.agent is given and now <= deadline
        message: Only an auction's agent reports unpaid fees, and by {deadline}.
