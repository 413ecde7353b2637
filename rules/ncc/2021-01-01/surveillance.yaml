# The clearing rules say nothing of manipulation. So every value here is a sample.
# An alert asks staff to look. It refuses nothing, and no member is told of it.
surveillance:
  review:
    clause: system
    sample: yes
    at: "21:00"

  sequences:
    # A large order moves the price, its member trades on the other side, and the large order is taken away.
    - id: spoofing
      clause: system
      sample: yes
      same: [member, product]
      within: 1 minute
      first:
        event: entered
        when: first.lots >= 50
      second:
        event: traded
        when: second.side != first.side and second.lots * 5 <= first.lots
      third:
        event: cancelled
        when: third.order = first.order and third.lots >= first.lots * 80%
      message: >-
        {first.member} offered to {first.side} {first.lots} lots of {first.product} at {first.at},
        traded {second.lots} on the other side, and cancelled {third.lots}.

    - id: repeat-offender
      clause: system
      sample: yes
      same: [member]
      within: 30 days
      first: {sighting: spoofing}
      second: {sighting: spoofing}
      third: {sighting: spoofing}
      message: "{first.member} was seen spoofing three times between {first.at} and {third.at}."

  explanations:
    deadline: {clause: system, sample: yes, at: "18:00", business_days_after: 3}
    checks: []
