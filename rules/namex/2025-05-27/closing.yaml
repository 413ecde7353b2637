best_orders:
  clause: "3.5.3 to 3.5.6"
  rank: [best price, earliest]
  last_order: fill partly
  price: as bid

closing:
  accomplished:
    - id: bidders-as-proposed
      clause: "3.6.9"
      when: auction.min_bidders is given
      require: bidders >= auction.min_bidders
      message: The client asked for {auction.min_bidders} bidders, and there were {bidders}.

    - id: two-bidders
      clause: "3.6.9"
      when: auction.min_bidders is not given
      require: bidders >= 2
      message: An auction needs two bidders, and there were {bidders}.

    - id: one-agreement
      clause: "3.6.9"
      require: best_orders >= 1
      message: No agreement could be made.

  # The exchange publishes its real rate apart from the rulebook.
  fee:
    clause: "5.4"
    sample: yes
    amount: round(value * 0.1%, 0.01)
