auction_series:
  clause: "3.1.4"
  average_rounds: half up
  # Otherwise a series that trades after 15:00 could never be withdrawn.
  late_change: applies to a later auction
  ends_when: commodity is not given or client.status = "terminated"

price_improvement:
  clause: "3.1.5"
  every_minutes: 1
  when: ordered_lots < auction.lots
  checks:
    - id: improvement-within-session
      clause: "3.1.5"
      require: >-
        proposal.from <= proposal.improve.from and proposal.improve.from < proposal.to
        and proposal.improve.from < proposal.improve.to
      message: The period of improvement must start during the mini-session, and end later than it starts.

    - id: improvement-on-step
      clause: "3.1.5"
      require: proposal.improve.step > 0 and proposal.improve.step is a multiple of proposal.price_step
      message: The improvement must be above zero and a multiple of the price step, {proposal.price_step}.
