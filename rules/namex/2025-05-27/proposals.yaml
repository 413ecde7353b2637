proposals:
  deadline: {clause: "3.1.1", at: "15:00", business_days_before: 1}

  checks:
    - id: client-category
      clause: "3.1.1"
      require: member is given and member.client
      message: Only a member in the category of auction clients may propose an auction.

    - id: client-admitted
      clause: "2.16"
      require: member.status = "admitted"
      message: Your admission to trading is {member.status}.

    - id: proposed-in-time
      clause: "3.1.1"
      require: now <= deadline
      message: Proposals for {proposal.date} were due by {deadline}.

    - id: non-resident-client
      clause: "3.1.1"
      when: not member.resident
      require: proposal.export
      message: A non-resident client may hold export auctions only.

    - id: listed-commodity
      clause: "2.13.1"
      require: commodity is given
      message: The commodity {proposal.commodity} is not admitted to trading.

    - id: business-day
      clause: "2.10.1"
      sample: yes
      require: on_business_day
      message: Auctions are held on business days, and {proposal.date} is not one.

    - id: ends-after-start
      clause: "3.1.11"
      require: proposal.from < proposal.to
      message: The mini-session must end later than it starts.

    - id: something-on-offer
      clause: "3.1.1"
      require: proposal.lots > 0 and proposal.lot_size > 0
      message: The number of lots and the size of a lot must be above zero.

    - id: positive-prices
      clause: "3.1.1"
      require: proposal.opening_price > 0 and proposal.price_step > 0
      message: The opening price and the price step must be above zero.

    - id: opening-price-on-step
      clause: "1"  # Opening Price
      require: proposal.opening_price is a multiple of proposal.price_step
      message: The opening price must be a multiple of the price step, {proposal.price_step}.

    - id: some-bidders
      clause: "3.6.9"
      when: proposal.min_bidders is given
      require: proposal.min_bidders >= 1
      message: The least number of bidders must be 1 or more.

  # An amended proposal must pass the checks above as well as these.
  amendment:
    deadline: {clause: "3.1.8", at: "15:00", business_days_before: 1}
    checks:
      - id: amended-by-client
        clause: "3.1.8"
        require: member is given and member.code = auction.client
        message: Only the auction's client may amend its proposal.

      - id: amended-in-time
        clause: "3.1.8"
        require: now <= deadline
        message: Amendments for {auction.date} were due by {deadline}.

      - id: amended-while-standing
        clause: "3.1.8"
        require: auction.status = "scheduled"
        message: The proposal can no longer be amended, as the auction is {auction.status}.

  withdrawal:
    deadline: {clause: "3.1.9", at: "15:00", business_days_before: 1}
    checks:
      - id: withdrawn-by-client
        clause: "3.1.9"
        require: member is given and member.code = auction.client
        message: Only the auction's client may withdraw its proposal.

      - id: withdrawn-in-time
        clause: "3.1.9"
        require: now <= deadline
        message: Withdrawals for {auction.date} were due by {deadline}.

      - id: withdrawn-while-standing
        clause: "3.1.9"
        require: auction.status = "scheduled"
        message: The proposal can no longer be withdrawn, as the auction is {auction.status}.

  declining:
    checks:
      - id: declined-before-opening
        clause: "3.1.7"
        require: auction.status = "scheduled"
        message: The proposal can no longer be declined, as the auction is {auction.status}.
