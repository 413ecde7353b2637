trading_modes:
  modes:
    placement-auction: &placement_auction
      name: "Placement: Auction"
      clause: "1.8.3"
      sectors: [ordinary, increased-risk]
      account_types: [ordinary]
      settlement_codes: [T0, Z0, B1, B2]
      offering: &auction
        clause: "1.8.7.2"
        sample: yes
        offeror: sell
        methods: [auction]
        cut_off_by: "18:00"
        pays: as bid
        # Shares round down. Spare lots go by the largest remainder, and then by time.
        at_the_margin: pro rata
        average_step: "0.0001"
        offeror_sees_bids: when bids end  # 1.8.3.7

    placement-off-book: &placement_off_book
      <<: *placement_auction
      name: "Placement: Off-book Orders"
      clause: "1.8.4"
      names_counterparty: yes
      offering: &off_book
        <<: *auction
        clause: "1.8.4"
        methods: [bookbuilding, fixed price]  # 1.8.4, 1.8.5
        offeror_sees_bids: at once            # 1.8.4.3, 1.8.5.5

    redemption-auction: &redemption_auction
      <<: *placement_auction
      name: "Redemption: Auction"
      clause: "1.9.7"
      sectors: [ordinary, defaulted, increased-risk]
      shares: no  # 1.9.19
      offering: {<<: *auction, clause: "1.9.7", offeror: buy}

    redemption-off-book: &redemption_off_book
      <<: *placement_off_book
      name: "Redemption: Off-book Orders"
      clause: "1.9.8"
      sectors: [ordinary, defaulted, increased-risk]
      offering: {<<: *off_book, clause: "1.9.8", offeror: buy, methods: [fixed price]}

    placement-auction-c: {<<: *placement_auction, name: "Placement: Auction, type C accounts", account_types: [C]}
    placement-off-book-c: {<<: *placement_off_book, name: "Placement: Off-book Orders, type C accounts", account_types: [C]}
    redemption-auction-c: {<<: *redemption_auction, name: "Redemption: Auction, type C accounts", account_types: [C]}
    redemption-off-book-c: {<<: *redemption_off_book, name: "Redemption: Off-book Orders, type C accounts", account_types: [C]}

offerings:
  clause: "1.8.3.8"
  placement_mode: placement-auction
  redemption_mode: redemption-auction

  # The exchange may agree on less than ten days' notice (1.8.1, 1.9.3), so none is required here.
  announcement:
    - id: offeror-admitted
      clause: "1.8.1"
      require: offeror is given and offeror.status = "admitted"
      message: "{offering.offeror} is not an admitted member."

    - id: security-and-code
      clause: "1.7.2"
      require: admitted_to_mode and offering.settlement_code in mode.settlement_codes
      message: The security, or the settlement code, is not one of the mode "{mode.name}".

    - id: date-and-time
      clause: "1.8.8"
      require: >-
        on_business_days and offering.opens_at >= now and offering.opens_at < offering.closes_at
        and offering.closes_at <= offering.cut_off_by
      message: Bids must begin in the future and end by {offering.cut_off_by}, each on a business day.

    - id: lots-and-price
      clause: "1.7.2"
      require: >-
        offering.lots > 0 and (if offering.method = "auction" then offering.price is not given
        else offering.price is given and offering.price > 0 and offering.price is a multiple of security.tick)
      message: An offering needs lots. Unless it is an auction it also needs a price, on the tick.

    - id: thirty-days-for-shares
      clause: "1.9.19"
      when: offering.side = "buy" and security.face is not given
      require: lasts >= 30 days
      message: An issuer that buys its shares must take orders for 30 days at least.

    - id: exchange
      clause: "1.10.1"
      when: offering.exchange_for is given
      require: >-
        exchanged is given and exchanged.side = "sell" and exchanged.instrument != offering.instrument
        and security.face is given and offering.method = "fixed price"
      message: An exchange redeems bonds at a fixed price, against the placement of another issue.

  bids:
    - id: call-phase-of-a-placement
      clause: "1.8.3.3"
      when: offering.side = "sell"
      require: offering.status = "open" and on_business_day
      message: Bids are taken on business days from {offering.opens_at} to {offering.closes_at}.

    - id: call-phase-of-a-redemption
      clause: "1.9.7.2"
      when: offering.side = "buy"
      require: offering.status = "open" and on_business_day
      message: Orders are taken on business days from {offering.opens_at} to {offering.closes_at}.

    - id: bid-in-the-trading-day
      clause: "1.1.3"
      when: on_business_day
      require: in_hours
      message: The exchange is closed at this hour.

    - id: not-for-the-offeror
      clause: "1.3.8.2"
      require: not for_offeror
      message: The offeror may not bid for itself.

    - id: auction-bid
      clause: "1.8.3.4"
      when: offering.method = "auction"
      require: (bid.price is given or bid.amount is given) and bid.rate is not given
      message: A bid in an auction has lots and a price, or an amount of money, and no rate.

    - id: at-the-offerings-price
      clause: "1.8.5.4"
      when: offering.method != "auction"
      require: bid.amount is not given and (bid.price is not given or bid.price = offering.price)
      message: Bids here are for lots, at {offering.price}.

    - id: rate-in-bookbuilding
      clause: "1.8.4.2"
      when: offering.method != "auction"
      require: if offering.method = "bookbuilding" then bid.rate is given and bid.rate >= 0 else bid.rate is not given
      message: A bid gives the coupon rate that it accepts in bookbuilding, and only there.

    - id: within-the-exchange
      clause: "1.10.4"
      when: offering.exchange_for is given
      require: value_bid <= value_bought
      message: You may sell back only the value that you bought in {offering.exchange_for}, {value_bought}.

  cancellation:
    - id: until-the-call-ends
      clause: "1.8.3.2"
      when: offering.side = "sell"
      require: offering.status = "open"
      message: Bids can be cancelled only until {offering.closes_at}.

    - id: until-the-redemptions-call-ends
      clause: "1.9.7.1"
      when: offering.side = "buy"
      require: offering.status = "open"
      message: Orders can be cancelled only until {offering.closes_at}.

  allotment:
    - id: by-the-offeror
      clause: "1.8.3.8"
      require: member is given and member.code = offering.offeror
      message: Only {offering.offeror} fills or rejects bids.

    - id: after-the-call
      clause: "1.8.3.8"
      when: offering.method != "fixed price"
      require: offering.status not in ["scheduled", "open"]
      message: Bids are filled once they have ended, at {offering.closes_at}.

    - id: not-ended
      clause: "1.8.7.2"
      require: offering.status not in ["accomplished", "failed", "cancelled"] and on_business_day
      message: Bids are filled on a business day, until the cut-off is set or {offering.cut_off_by} has passed.

    - id: filled-in-the-trading-day
      clause: "1.1.3"
      when: on_business_day
      require: in_hours
      message: The exchange is closed at this hour.

    - id: cut-off-terms
      clause: "1.8.3.8"
      when: cut_off is given
      require: >-
        (cut_off.price is given) = (offering.method = "auction")
        and (cut_off.rate is given) = (offering.method = "bookbuilding")
      message: A cut-off gives a price in an auction, a rate in bookbuilding, and neither at a fixed price.

    - id: one-bid-at-a-fixed-price
      clause: "1.8.5.3"
      when: cut_off is not given
      require: offering.method = "fixed price"
      message: Bids are accepted or rejected one by one only at a fixed price.

    - id: within-the-offer
      clause: "1.8.7.2"
      require: offering.filled_lots + lots <= offering.lots
      message: Only {offering.lots - offering.filled_lots} lots are left on offer.

    - id: not-with-oneself
      clause: "1.3.8.2"
      require: not faces_own
      message: A bid that would be filled has the same beneficiary as your order.
