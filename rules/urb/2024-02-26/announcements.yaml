# In a forward auction the initiator sells: terms.side = "sell". In a reverse auction it buys.
lot_announcements:
  clause: "6.9"
  cancellation_clause: "10.4"

  checks:
    # Both kinds of auction
    - id: listed-category
      clause: "2.1"
      require: category_listed
      message: There is no category {terms.category}.

    - id: business-day
      clause: "1.3"
      require: on_business_day
      message: Auctions are held on business days, and {terms.date} is not one.

    - id: session-start
      clause: "10.2.2"
      require: terms.from >= 09:15 and terms.from <= 17:15
      message: A session starts between 09:15 and 17:15.

    - id: time-to-apply
      clause: "10.2.1"
      require: now < applications_due
      message: Applications for {terms.date} closed on {applications_due}.

    - id: step-in-kopiyky
      clause: "2.1"  # bidding step
      require: terms.step > 0 and terms.step is a multiple of 0.01
      message: The bidding step must be above zero, in whole kopiyky.

    - id: listed-agent
      clause: "8.2"
      when: terms.agent is given
      require: agent_listed
      message: "{terms.agent} is not an agent of the exchange."

    - id: delivery-period
      clause: "6.2"
      require: terms.delivery_from <= terms.delivery_to and terms.delivery_to >= terms.date and delivery_in_one_quarter
      message: Delivery must lie within one quarter, and cannot end before it starts or before the auction.

    - id: performance-deposit
      clause: "9.11"
      when: terms.performance_percent is given
      require: terms.category = "untreated_timber" and deposit > 0 and terms.performance_percent > 0 and terms.performance_percent <= 100
      message: A performance deposit is for untreated timber that takes a deposit, above 0 and up to 100 percent.

    # Forward auctions
    - id: seller-admitted
      clause: "6.3"
      when: terms.side = "sell"
      require: party.status = "admitted" and broker.status = "admitted"
      message: The seller's admission, or its broker's, is suspended or has ended.

    - id: seller-not-banned
      clause: "15.1.3"
      when: terms.side = "sell"
      require: '"initiating_sales" not in bans and "all_auctions" not in bans'
      message: The board has barred the seller from initiating auctions.

    - id: lots-to-sell
      clause: "6.10"
      when: terms.side = "sell"
      require: lots >= 1
      message: An auction needs at least one lot.

    - id: general-notice
      clause: "6.1"
      when: terms.side = "sell" and terms.type = "general"
      require: terms.date - today >= 5 days
      message: A general auction needs five calendar days' notice.

    - id: additional-at-quarter-end
      clause: "6.1"
      when: terms.side = "sell" and terms.type = "additional" and terms.repeats is not given
      require: quarter_ends - terms.date < 5 days and quarters_to_delivery = 0
      message: An additional auction repeats unsold lots, or is held in a quarter's last five days for delivery in that quarter.

    - id: repeat-of-own-sale
      clause: "6.1"
      when: terms.repeats is given
      require: >-
        terms.side = "sell" and terms.type = "additional" and repeated is given and repeated.side = "sell"
        and repeated.category = terms.category and terms.date - repeated.date <= 5 days
      message: Unsold lots of your own sale are offered again in an additional auction, within five calendar days of it.

    - id: repeat-notice
      clause: "6.1"
      when: terms.repeats is given
      require: terms.date - today >= 3 days
      message: A repeated auction needs three calendar days' notice.

    - id: delivery-quarter
      clause: "6.2"
      when: terms.side = "sell"
      require: quarters_to_delivery in [0, 1]
      message: Delivery must be in the quarter of the auction or in the next.

    - id: no-compulsory-inspection
      clause: "6.6"
      when: terms.side = "sell" and terms.category != "untreated_timber"
      require: not terms.inspection_required
      message: Only a seller of untreated timber may require an inspection at its warehouse.

    # Reverse auctions
    - id: buyer-admitted
      clause: "7.8"
      when: terms.side = "buy"
      require: party.status = "admitted" and broker.status = "admitted" and "all_auctions" not in bans
      message: The buyer's admission, or its broker's, is suspended or has ended.

    - id: resident-buys-untreated
      clause: "5.4"
      when: terms.side = "buy" and terms.category = "untreated_timber"
      require: party.resident
      message: Only residents of Ukraine may buy untreated timber.

    - id: lots-to-buy
      clause: "7.7"
      when: terms.side = "buy"
      require: lots >= 1
      message: An auction needs at least one lot.

    - id: reverse-notice
      clause: "7.1"
      when: terms.side = "buy"
      require: business_days_ahead >= 2
      message: A reverse auction needs two business days' notice, not counting today.

    - id: reverse-in-current-quarter
      clause: "7.1"
      when: terms.side = "buy" and terms.category = "untreated_timber"
      require: quarters_from_today = 0
      message: Untreated timber can be bought only for delivery in the current quarter.

    - id: buyers-deposit
      clause: "7.8"
      when: terms.side = "buy"
      require: free >= deposit
      message: These lots need a deposit of {deposit}, and {free} is free.

  each_lot:
    - id: listed-goods
      clause: "6.8"
      require: goods_listed
      message: "Lot {lot.ref}: the registry has no {lot.goods} among {terms.category}."

    - id: quantity-and-price
      clause: "6.2"
      require: lot.quantity > 0 and lot.unit_price > 0 and lot.unit_price is a multiple of 0.01
      message: "Lot {lot.ref}: the quantity and the price must be above zero, and the price in whole kopiyky."

    - id: small-lots-at-quarter-end
      clause: "6.1"
      when: terms.side = "sell" and terms.type = "additional" and terms.repeats is not given
      require: lot.quantity <= 30
      message: "Lot {lot.ref}: an additional auction at the end of a quarter takes lots of up to 30 cubic metres."

    - id: unsold-at-new-price
      clause: "6.1"
      when: terms.repeats is given
      require: >-
        earlier is given and earlier.status = "failed" and earlier.goods = lot.goods
        and earlier.quantity = lot.quantity and earlier.unit_price != lot.unit_price
      message: "Lot {lot.ref}: a repeated lot is one that went unsold, unchanged but for its starting price."

    - id: repeated-once-at-a-time
      clause: "6.1"
      require: not offered_again
      message: "Lot {lot.ref} is on offer in another auction, or has been sold there."

    - id: not-below-average
      clause: "7.3"
      when: terms.side = "buy" and average_price is given
      require: price_with_vat >= average_price
      message: "Lot {lot.ref}: the starting price with VAT may not be below the weighted average, {average_price}."

  # The rulebook gives this for forward auctions. It is applied to reverse ones too.
  withdrawal:
    deadline: {clause: "6.5", at: "17:00", business_days_before: 1}
    checks:
      - id: withdrawn-by-initiator
        clause: "6.5"
        require: by_initiator
        message: Only the participant who announced an auction may withdraw it.

      - id: withdrawn-in-time
        clause: "6.5"
        require: now <= deadline and auction.status = "scheduled"
        message: A standing auction could be withdrawn until {deadline}. This one is {auction.status}.

  # 10.4 leaves the manner to other documents.
  postponement:
    - id: later-and-before-opening
      clause: "10.4"
      sample: yes
      require: auction.status = "scheduled" and opens_at > auction.opens_at
      message: An auction that has not opened can be moved to after {auction.opens_at}. This one is {auction.status}.

    - id: to-a-session
      clause: "10.2.2"
      require: on_business_day and to.from >= 09:15 and to.from <= 17:15
      message: A session starts between 09:15 and 17:15 on a business day.

    - id: in-time-for-delivery
      clause: "6.2"
      require: to.date <= auction.delivery_to
      message: Delivery ends on {auction.delivery_to}, so the auction cannot be held later.
