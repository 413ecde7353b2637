registered_goods:
  checks:
    - id: delivery-control-of-carbon
      clause: "9.1"
      when: proposal.delivery_control
      require: commodity.group = "carbon"
      message: Delivery control is for carbon units and quota satisfaction units only.

    - id: one-unit-number
      clause: "3.1.1"
      when: proposal.delivery_control and proposal.side = "sell"
      require: count(proposal.unit_numbers) = 1
      message: A sale with delivery control must name exactly one unit number.

  each_client:
    - id: extract-covers-the-sale
      clause: "3.1.1"
      when: commodity.group in ["energy_certificates", "generation_attributes"] and proposal.side = "sell"
      require: paper is given and paper.kind = "extract" and paper.quantity is given and paper.quantity >= quantity
      message: "{code} needs an extract from the register of generation attributes for {quantity} kWh or more."

    - id: extract-is-recent
      clause: "3.1.1"
      when: paper is given and paper.kind = "extract" and proposal.side = "sell"
      require: paper.issued_on >= today - 10 days and paper.issued_on <= today
      message: The extract of {code} is dated {paper.issued_on}, and must have been issued within the last ten days.

    - id: buyer-has-account
      clause: "3.1.2"
      when: commodity.group = "energy_certificates" and proposal.side = "buy"
      require: paper is given
      message: "{code} needs a paper that shows its account in the register of generation attributes."

  # The administrator of the carbon register holds a key with the role registry, under the name "registry".
  holdings:
    - id: holdings-from-the-registry
      clause: "9.5"
      require: sender = "registry" and auction.delivery_control and code in auction.clients
      message: Only the carbon register confirms holdings, and only of the clients of an auction with delivery control.

    - id: holdings-on-the-day
      clause: "9.5"
      require: today = auction.date and auction.status = "scheduled"
      message: Holdings are confirmed on the day of the auction, {auction.date}, before it begins.
