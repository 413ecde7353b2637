auction_suspensions:
  clause: "6.1"
  postponed_until: {clause: "6.6", sample: yes, at: "19:00"}
  end_of_day: {clause: "6.6"}
  resumption:
    clause: "6.5"
    checks:
      - id: resumption-announced-ahead
        clause: "6.4"
        require: resumes_at >= now + 15 minutes
        message: Trading may resume no sooner than 15 minutes after that is announced.

    each_auction:
      - id: rescheduled-from-the-list
        clause: "6.5"
        require: auction is given and (auction.status = "scheduled" or auction.interrupted)
        message: "{id} is not among today's auctions that wait or were interrupted."

      - id: rescheduled-after-resumption
        clause: "6.5"
        require: resumes_at <= opens_at and opens_at < closes_at
        message: "{id} must open at {resumes_at} or later, and close after it opens."

# Trading that is in fact impossible is suspended (6.3), so the mini-session is not accomplished (6.1).
# The rulebook does not say how long a failure must last.
auction_outages:
  clause: "6.3"
  sample: yes
  tolerance_seconds: 60
  probe_every_seconds: 10
