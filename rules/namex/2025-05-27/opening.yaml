# An auction that breaks one of these at its start is cancelled. The message is public.
auction_opening:
  each_client:
    - id: client-still-admitted
      clause: "2.16"
      require: client.status = "admitted"
      message: The client {client.code} is not at present admitted to trading.

    - id: still-a-trading-day
      clause: "2.10.1"
      when: auction.series is not given
      require: on_business_day
      message: "{auction.date} is no longer a trading day."

    - id: rate-of-the-day
      clause: "4.7"
      require: rate is given
      message: There is no rate of {auction.currency} for {auction.date}.

    - id: registry-has-confirmed
      clause: "9.5"
      when: auction.delivery_control and auction.side = "sell"
      require: holdings is given
      message: The carbon register has not confirmed the holdings of {client.code} today.

    - id: enough-marked-units
      clause: "9.5"
      when: auction.delivery_control and auction.side = "sell" and holdings is given
      require: holdings.has_account and holdings.marked >= quantity
      message: The carbon register does not show {quantity} marked units in an account of {client.code}.
