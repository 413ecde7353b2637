best_orders:
  clause: "5"
  rank: [best price, earliest]
  last_order: fill partly
  price: last winning price

closing:
  accomplished:
    - id: fully-subscribed
      clause: "6"
      require: best_lots = auction.lots
      message: Only {best_lots} of the {auction.lots} lots were bid for.

  fee:
    clause: "7"
    amount: if side = "buy" then lots * 1.50 else 0
