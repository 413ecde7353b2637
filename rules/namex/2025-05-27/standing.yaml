# Asked of each client at the opening, at its transactions and at the close, and of each bidder at the close.
standing:
  checks:
    - id: client-keeps-admission
      clause: "2.16"
      when: initiates
      require: party.status = "admitted"
      message: The client {party.code} is not at present admitted to trading.

    - id: client-keeps-category
      clause: "3.1.1"
      when: initiates
      require: party.client
      message: "{party.code} is no longer in the category of auction clients."

    # The rulebook does not say what becomes of a suspended bidder's live orders. Without this check they stand.
    - id: bidder-keeps-admission
      clause: "2.16"
      sample: yes
      when: not initiates
      require: party.status = "admitted"
      message: "{party.code} was not admitted to trading at the close."

    - id: non-resident-only-in-export
      clause: "3.1.1, 3.3.2"
      when: not party.resident
      require: auction.export
      message: "{party.code} is a non-resident, and this is no export auction."
