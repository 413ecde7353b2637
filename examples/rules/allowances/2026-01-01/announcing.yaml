proposals:
  deadline: {clause: "2", at: "12:00", business_days_before: 2}
  checks:
    - id: issuer-sells
      clause: "2"
      require: member is given and member.client and proposal.side = "sell"
      message: Only an issuer may announce an auction, and only to sell.

    - id: announced-in-time
      clause: "2"
      require: on_business_day and now <= deadline
      message: An auction is held on a business day, and one on {proposal.date} had to be announced by {deadline}.

    - id: standard-terms
      clause: "2"
      require: proposal.lot_size = 500 and proposal.prolong is not given
      message: A lot is 500 allowances, and the window is never prolonged.

  amendment:
    deadline: {clause: "2", at: "12:00", business_days_before: 2}
    checks: &by-the-issuer-in-time
      - id: by-the-issuer-in-time
        clause: "2"
        require: member.code = auction.client and now <= deadline
        message: Only the issuer may change an announcement, and only until {deadline}.

  withdrawal:
    deadline: {clause: "2", at: "12:00", business_days_before: 1}
    checks: *by-the-issuer-in-time

  declining:
    checks: []
