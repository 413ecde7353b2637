# Asked of the initiator at the opening and at each close, and of a bidder at the opening, at each bid and when it wins.
standing:
  checks:
    - id: initiator-keeps-admission
      clause: "15.1.4"
      when: initiates
      require: party.status = "admitted" and broker.status = "admitted"
      message: The initiator's admission, or its broker's, is suspended or has ended.

    - id: initiator-not-banned
      clause: "15.1.3"
      when: initiates
      require: '"all_auctions" not in bans and (side = "buy" or "initiating_sales" not in bans)'
      message: The board has suspended the initiator from such auctions.

    - id: bidder-keeps-admission
      clause: "14.5"
      when: not initiates
      require: party.status = "admitted" and broker.status = "admitted"
      message: The bidder's admission, or its broker's, is suspended or has ended.

    - id: bidder-not-banned
      clause: "14.5"
      when: not initiates
      require: >-
        "all_auctions" not in bans and (side = "sell" or ("all_sales" not in bans and "sales_of_seller" not in bans))
      message: The board has suspended the bidder from this auction (15.1.3).

    - id: buyer-still-resident
      clause: "5.2, 5.4"
      when: side = "buy" and lot_auction.category = "untreated_timber"
      require: party.resident
      message: Only residents of Ukraine may buy untreated timber.
