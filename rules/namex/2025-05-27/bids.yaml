bids:
  checks:
    - id: auction-has-begun
      clause: "3.3.1"
      require: now >= auction.opens_at
      message: Orders are taken from {auction.opens_at}.

    - id: auction-is-held
      clause: "3.3.1"
      require: auction.status not in ["withdrawn", "declined", "cancelled"]
      message: The auction is not held, as it was {auction.status}.

    - id: not-suspended
      clause: "6.1"
      require: auction.postponed_until is not given and not auction.interrupted
      message: The mini-session was postponed or interrupted. The public notices give any new time.

    - id: before-the-close
      clause: "3.5.7"
      require: now < auction.closes_at
      message: The mini-session ended at {auction.closes_at}.

    - id: bidder-admitted
      clause: "3.3.10"
      require: member is given and member.status = "admitted"
      message: You are not at present admitted to trading in this market.

    - id: not-the-client
      clause: "3.3.2"
      require: member.code not in auction.clients
      message: A client may not bid in its own auction.

    - id: non-resident-bidder
      clause: "3.3.2"
      when: not member.resident
      require: auction.export
      message: A non-resident may bid in export auctions only.

    - id: lots-and-price-given
      clause: "3.4.1"
      require: bid.lots is given and bid.price is given
      message: An order must state its number of lots and its price.

    - id: lots-and-price-positive
      clause: "3.3.10"
      require: bid.lots > 0 and bid.price > 0
      message: The number of lots and the price must be above zero.

    # The English text says "the Client's orders". The Russian, which prevails, says the member's.
    - id: within-auction-volume
      clause: "3.4.6"
      require: live_lots - replaced_lots + bid.lots <= auction.lots
      message: Your orders together may not exceed the {auction.lots} lots on offer.

    - id: price-on-step
      clause: "3.4.9"
      require: bid.price is a multiple of auction.price_step
      message: The price must be a multiple of the price step, {auction.price_step}.

    - id: not-below-opening-price
      clause: "3.5.3"
      when: auction.side = "sell"
      require: bid.price >= auction.opening_price
      message: The price may not be below the opening price, {auction.opening_price}.

    - id: not-above-opening-price
      clause: "3.5.4"
      when: auction.side = "buy"
      require: bid.price <= auction.opening_price
      message: The price may not be above the opening price, {auction.opening_price}.

    - id: improves-own-live-order
      clause: "3.4.7"
      when: bid.improves is given and auction.status = "open"
      require: replaced is given
      message: You have no live order {bid.improves} in this mini-session.

    - id: improvement-in-a-sale
      clause: "3.4.8"
      when: replaced is given and auction.side = "sell"
      require: >-
        bid.price >= replaced.price and bid.lots >= replaced.lots
        and (bid.price > replaced.price or bid.lots > replaced.lots)
      message: >-
        To improve {replaced.lots} lots at {replaced.price}, raise the price or the lots and lower neither.

    - id: improvement-in-a-purchase
      clause: "3.4.8"
      when: replaced is given and auction.side = "buy"
      require: >-
        bid.price <= replaced.price and bid.lots >= replaced.lots
        and (bid.price < replaced.price or bid.lots > replaced.lots)
      message: >-
        To improve {replaced.lots} lots at {replaced.price}, lower the price or add lots, and worsen neither.

visibility:
  clause: "3.4.5"
  client_sees: everything
  others_see: no names

# Both texts swap the directions here. A better price is a higher one in a sale, a lower one in a purchase.
prolongation:
  clause: "1"  # Auction with Automatic Prolongation
  when: beats_best_price or best_lots_after > best_lots_before
  step_added_to: closing time
