joint_auctions:
  checks:
    - id: several-clients
      clause: "1"  # Joint Auction
      require: count(clients) >= 2 and member.code in clients
      message: A joint auction needs two clients or more, and you must be one of them.

    - id: shares-add-up
      clause: "3.1.1"
      require: clients_lots = proposal.lots
      message: The clients' lots come to {clients_lots}, and the auction has {proposal.lots}.

    # Clients choose the authorised client on the day of the proposal (3.1.7), so none can join later.
    - id: no-new-clients
      clause: "3.1.7"
      require: count(newcomers) = 0
      message: An amendment cannot add {newcomers} to the clients. Send a new proposal.

  each_client:
    - id: joint-client-category
      clause: "3.1.1"
      require: client is given and client.client and client.status = "admitted"
      message: "{code} is not at present admitted as an auction client."

    - id: joint-client-has-lots
      clause: "3.1.1"
      require: lots > 0
      message: "{code} must have one lot or more."

    - id: non-resident-joint-client
      clause: "3.1.1"
      when: client is given and not client.resident
      require: proposal.export
      message: "{code} is a non-resident, and may hold export auctions only."

  confirmation:
    deadline: {clause: "3.1.7", at: "15:00"}
    checks:
      - id: confirmed-by-joint-client
        clause: "3.1.7"
        require: auction.confirm_by is given and sender in auction.clients
        message: The auction awaits no confirmation from you.

      - id: confirmed-in-time
        clause: "3.1.7"
        when: auction.confirm_by is given
        require: auction.status = "scheduled" and now < auction.confirm_by
        message: Confirmations were due before {auction.confirm_by}, and the auction is {auction.status}.

  recall:
    clause: "3.1.9"
    ends_after_days: 1
    checks:
      - id: recalled-by-joint-client
        clause: "3.1.9"
        require: count(auction.clients) >= 2 and sender in auction.clients
        message: Only a client of a joint auction may recall its authorised client.

      - id: recalled-from-series
        clause: "3.1.9"
        require: auction.series is given and auction.status in ["scheduled", "open"]
        message: The authorised client can be recalled only while the proposal stands for more than one day.

  allocation:
    clause: "3.7.3"
    spare_lots: smallest share first  # 3.7.3.2
    average_rounded_to: "0.01"        # 3.7.3.3
    served: largest share first       # 3.7.3.7
