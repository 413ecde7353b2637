# Asked of a resting order's member when the order becomes active or would trade, and of an offeror at the opening.
standing:
  checks:
    - id: party-keeps-admission
      clause: "1.2.1"
      require: party.status = "admitted"
      message: "{party.code} is not at present admitted to trading in this market."
