# Clause 7.2 has the exchange set rules that detect manipulation, and does not give them. So every value here is a sample.
# An alert asks staff to look. It refuses nothing, and no member is told of it.
surveillance:
  review:
    clause: "7.2"
    sample: yes
    at: "21:00"
    looks_back_days: 90

  rivals:
    - id: taking-turns
      clause: "7.2"
      sample: yes
      when: turns >= 4
      message: >-
        {member} and {rival} took turns to win the last {turns} {product} auctions in which both bid.

    # An auction needs two bidders (3.6.9), so a loser who never competes may be there only to make it count.
    - id: cover-bidding
      clause: "7.2"
      sample: yes
      when: meetings >= 4 and wins = meetings and gain_percent <= 0.5
      message: >-
        {member} beat {rival} in all {meetings} {product} auctions in which both bid,
        and no price moved more than {gain_percent}% from the opening price.

  counterparties:
    - id: there-and-back
      clause: "7.2"
      sample: yes
      when: returned * 2 >= quantity * 80%
      message: >-
        {member} and {counterparty} sold {product} to each other,
        and {returned} went there and back in trades of {quantity}.

  trades:
    - id: price-out-of-line
      clause: "7.2"
      sample: yes
      when: earlier_trades >= 3 and deviation_percent >= 25
      message: >-
        {trade.buyer} bought {trade.product} from {trade.seller} at {trade.price},
        which is {deviation_percent}% from the recent average of {average_price}.

  explanations:
    deadline: {clause: "7.3", sample: yes, at: "18:00", business_days_after: 3}
    checks:
      - id: explanation-in-time
        clause: "7.4"
        require: now < inquiry.due_at
        message: The explanation was due by {inquiry.due_at}.
