edition:
  title: Rules for auctions of emission allowances, as amended from July 2026
  applies_from: 2026-07-01
  extends: 2026-01-01

bids:
  checks:
    - id: purchase-limit
      require: live_lots - replaced_lots + bid.lots <= auction.lots * 40%
      message: Your bids together may not exceed {round_down(auction.lots * 40%, 1)} lots.

best_orders:
  price: first losing price
