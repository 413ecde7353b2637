name: Metal and grain go to delivery, and whoever cannot deliver is closed out or pays the forfeit
market: ncc
start: "2026-03-02 18:00"
until: "2026-03-04 14:30"
instruments:
  GOLD: &future {tick: "1", tick_value: "1", settlement_price: "1000", risk_range: "100", price_limit: "50", last_day: 2026-03-03,
         delivery: {deliverable: metal, asset: GLD, units: 10}}
  WHEAT: {<<: *future, delivery: {deliverable: grain, asset: wheat, units: 25, least_lots: 2, bases: {rostov: "2"}, qualities: {grade-4: "-0.5"}}}
  SHARE: {<<: *future, delivery: {deliverable: securities, asset: SBER, units: 100}}
members: {SELLER: {cash: "10000"}, BUYER: {cash: "10000"}, NOACCOUNT: {cash: "10000"}, TINY: {cash: "10000"}}
steps:
  - {as: SELLER, do: register_delivery_account, deliverable: metal, trade_account: MB01}
  - {as: BUYER, do: register_delivery_account, deliverable: metal, trade_account: MB02}
  - {as: SELLER, do: register_delivery_account, deliverable: grain}
  - {as: BUYER, do: register_delivery_account, deliverable: grain}
  - {as: TINY, do: register_delivery_account, deliverable: grain}
  - &sell {as: SELLER, do: order, instrument: GOLD, ref: gold, side: sell, lots: 5, price: "1000"}
  - &buy {<<: *sell, as: BUYER, side: buy, lots: 2}
  - {<<: *buy, as: NOACCOUNT, lots: 3}
  - {<<: *sell, instrument: WHEAT, ref: wheat, lots: 7}
  - {<<: *buy, instrument: WHEAT, ref: wheat, lots: 4}
  - {<<: *buy, as: NOACCOUNT, instrument: WHEAT, ref: wheat}
  - {<<: *buy, as: TINY, instrument: WHEAT, ref: wheat, lots: 1}
  - {<<: *sell, instrument: SHARE, ref: share, lots: 1}
  - {<<: *buy, instrument: SHARE, ref: share, lots: 1}
  - {at: "2026-03-03 11:00", <<: *buy, as: NOACCOUNT, ref: more, price: "990", refused: "31.7"}
  # At 14:05 the book takes one of NOACCOUNT's three. No balancing trade takes the rest.
  - {<<: *buy, ref: bid, lots: 1, price: "990"}
  - &notice {as: SELLER, do: delivery_notice, instrument: WHEAT, lots: 3, basis: rostov, quality: grade-4}
  - {<<: *notice, lots: 5, refused: "32.3"}
  - {<<: *notice, basis: moon, refused: "32.3"}
  - {at: "18:45", <<: *notice, refused: Supplement 1}
  - {as: staff, do: settlement_price, instrument: GOLD, price: "1000"}
  - {as: staff, do: settlement_price, instrument: WHEAT, price: "1000"}
  - {at: "2026-03-04 12:00", as: staff, do: report_delivery, delivery: GOLD.1}
  - {as: staff, do: report_delivery, delivery: WHEAT.1, failed_by: [buy], failed_lots: 4, refused: system}
  - {as: staff, do: report_delivery, delivery: WHEAT.1, failed_by: [buy], failed_lots: 1}
  # BUYER has 10,110, of which 100 is the share future's margin and 100 the forfeit that the next clearing takes.
  - {as: BUYER, do: return_collateral, section: BU00000, amount: "9911", refused: "18.15.2"}
  # It had no final price on its last day, so it has waited. Neither side is in the securities market.
  - {as: staff, do: settlement_price, instrument: SHARE, price: "1000"}
expect:
  close_outs: [{member: NOACCOUNT, ground: delivery, status: done}]
  deliveries:
    - {id: GOLD.1, buyer: BUYER, seller: SELLER, quantity: 30, price: "100", buyer_trade_account: MB02, status: performed}
    - {id: WHEAT.1, buyer: BUYER, seller: SELLER, quantity: 75, price: "41.5", basis: rostov, status: failed}
  # Each forfeit is 100.
  accounts:
    # Gets 2 for gold and 1 for the wheat that BUYER failed; pays 4 for wheat with no notice and 1 for the share.
    SELLER: {cash: "9800", blocked: "0", positions: {GOLD: 0, WHEAT: 0, SHARE: 0}}
    # Gains 10 on gold. Gets 1 for wheat with no seller; pays 1 for wheat and 1 for the share.
    BUYER: {cash: "9910", blocked: "0"}
    NOACCOUNT: {cash: "9590"}
    TINY: {cash: "9900"}
