client_transactions:
  new_price:
    # The English text says "prolongation". The Russian, which prevails, says improvement.
    - id: price-of-plain-auction
      clause: "3.2.6"
      require: count(auction.clients) = 1 and auction.improve is not given
      message: The opening price cannot be set in a joint auction, or in one with automatic improvement.

    - id: price-set-by-client
      clause: "3.2.6"
      require: member is given and member.code = auction.client
      message: Only the auction's client may set its opening price.

    - id: new-price-on-step
      clause: "3.2.6"
      require: price > 0 and price is a multiple of auction.price_step
      message: The opening price must be above zero and a multiple of the price step, {auction.price_step}.

    - id: lower-price-in-open-sale
      clause: "3.2.6"
      when: auction.status = "open" and auction.side = "sell"
      require: price < auction.opening_price
      message: Once a sale has begun, its opening price can only go below {auction.opening_price}.

    - id: higher-price-in-open-purchase
      clause: "3.2.6"
      when: auction.status = "open" and auction.side = "buy"
      require: price > auction.opening_price
      message: Once a purchase has begun, its opening price can only go above {auction.opening_price}.

    - id: price-set-before-the-end
      clause: "3.2.6"
      require: auction.status in ["scheduled", "open"]
      message: The opening price can no longer be set, as the auction is {auction.status}.

  withdrawal:
    - id: withdrawal-of-sole-client
      clause: "3.2.8"
      require: count(auction.clients) = 1
      message: A joint auction cannot be withdrawn by a transaction.

    - id: session-withdrawn-by-client
      clause: "3.2.8"
      require: member is given and member.code = auction.client
      message: Only the auction's client may withdraw it.

    - id: withdrawn-before-the-start
      clause: "3.2.8"
      require: auction.status = "scheduled"
      message: The auction can no longer be withdrawn, as it is {auction.status}.

  new_lots:
    - id: lots-of-sole-client
      clause: "3.2.10"
      require: count(auction.clients) = 1
      message: The number of lots cannot be set in a joint auction.

    - id: lots-set-by-client
      clause: "3.2.10"
      require: member is given and member.code = auction.client
      message: Only the auction's client may set its number of lots.

    - id: new-lots-positive
      clause: "3.2.10"
      require: lots > 0
      message: The number of lots must be above zero.

    - id: lots-set-before-any-order
      clause: "3.2.10"
      when: auction.status = "open"
      require: orders = 0
      message: The number of lots cannot change once there is an order.

    - id: lots-set-a-minute-before-the-end
      clause: "3.2.10"
      when: auction.status != "scheduled"
      require: auction.status = "open" and now <= auction.closes_at - 1 minute
      message: The number of lots can change only until one minute before the close.

    - id: fewer-lots-of-registered-goods
      clause: "3.2.10"
      when: >-
        auction.status = "open"
        and auction.commodity_group in ["carbon", "energy_certificates", "generation_attributes"]
      require: lots < auction.lots
      message: Once an auction of this commodity has begun, its {auction.lots} lots can only be reduced.

    - id: extract-covers-new-lots
      clause: "3.1.1"
      when: auction.side = "sell" and paper is given and paper.kind = "extract"
      require: paper.quantity >= lots * auction.lot_size
      message: The extract from the register shows {paper.quantity}, and these lots come to {lots * auction.lot_size}.
