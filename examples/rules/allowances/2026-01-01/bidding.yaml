bids:
  checks:
    - id: within-the-window
      clause: "3"
      require: auction.status = "open"
      message: Bids are taken from {auction.opens_at} to {auction.closes_at}.

    - id: admitted-bidder
      clause: "3"
      require: member.status = "admitted" and not member.client
      message: Only an admitted member that is no issuer may bid.

    - id: reserve-price
      clause: "4"
      require: bid.price >= auction.opening_price and bid.price is a multiple of auction.price_step
      message: Bid at least the reserve price, {auction.opening_price}, in steps of {auction.price_step}.

    - id: purchase-limit
      clause: "4"
      require: live_lots - replaced_lots + bid.lots <= auction.lots * 50%
      message: Your bids together may not exceed {round_down(auction.lots * 50%, 1)} lots.

visibility:
  clause: "3"
  client_sees: nothing
  others_see: nothing
