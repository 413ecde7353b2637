# A bid is the value of a whole lot. Bids are not bound to the trading day, as extensions may outlast it.
lot_bidding:
  clause: "10.2.2"
  main_minutes: 15
  last_minutes: 1
  extension_minutes: 3
  extension_runs_from: the bid
  bidders_named: no  # sample: the rulebook is silent
  # 10.4 leaves the manner to other documents.
  suspension: {clause: "10.4", sample: yes, lapses_after_minutes: 120, least_minutes_after: 3}

  opening:
    - id: still-a-trading-day
      clause: "14.11"
      require: on_business_day
      message: "{auction.date} is no longer a trading day."

  checks:
    - id: lot-open
      clause: "10.2.2"
      require: lot.status = "open"
      message: Lot {lot.ref} takes bids from {auction.opens_at} to {lot.closes_at}. It is {lot.status}.

    - id: admitted-to-lot
      clause: "10.2.2"
      require: admitted
      message: You may bid only on lots for which your application was admitted.

    - id: not-suspended
      clause: "14.5"
      require: not suspended
      message: The bidder's admission, or its broker's, is suspended or has ended.

    - id: from-starting-value
      clause: "10.2.2"
      require: gain_on_start >= 0 and bid.price > 0
      message: Bidding starts at {lot.starting_value}. It rises in a forward auction, and falls in a reverse one but not to zero.

    - id: whole-steps
      clause: "10.2.2"
      require: gain_on_start is a multiple of auction.step
      message: A bid must be a whole number of steps of {auction.step} from {lot.starting_value}.

    - id: beats-last-bid
      clause: "10.2.2"
      when: gain_on_last is given
      require: gain_on_last > 0
      message: A bid must beat the last one, {lot.price}.
