name: A listed owner's money is frozen, and its positions end at its member's expense
market: ncc
start: "2026-03-03 13:00"
until: "2026-03-03 15:00"
instruments:
  FUT: {tick: "1", tick_value: "1", settlement_price: "1000", risk_range: "100", price_limit: "50"}
members: {BROKER: {cash: "1000"}, MAKER: {cash: "100000"}, LISTED: {}}
steps:
  - {as: staff, do: register_owner, owner: LISTED}
  - {as: staff, do: register_owner, owner: MAKER, clearing_member: yes}
  - {as: BROKER, do: open_cluster, cluster: BR01, type: segregated, owner: LISTED}
  - {as: LISTED, do: sign_for_cluster, cluster: BR01}
  - {as: staff, do: post_collateral, section: BR01000, amount: "900"}
  - {as: MAKER, do: order, instrument: FUT, ref: s, side: sell, lots: 5, price: "1000"}
  - &buy {as: BROKER, do: order, instrument: FUT, section: BR01000, ref: b, side: buy, lots: 4, price: "1000"}
  - {<<: *buy, ref: rests, lots: 1, price: "990"}
  - {as: BROKER, do: open_cluster, cluster: BR02, type: client}
  - {as: staff, do: post_collateral, section: BR02000, amount: "100"}
  - {<<: *buy, section: BR02000, ref: other, lots: 1}
  - {as: staff, do: freeze_owner, owner: MAKER, refused: "37.1"}
  - {as: staff, do: freeze_owner, owner: LISTED}
  - {<<: *buy, ref: frozen, side: sell, refused: "37.1"}
  - {as: LISTED, do: return_collateral, section: BR01000, amount: "1", refused: "37.1"}
  - {as: LISTED, do: apply_for_porting, cluster: BR01, receiver: MAKER, refused: "37.1"}
  - {as: staff, do: settlement_price, instrument: FUT, price: "980"}
  - {at: "14:30", as: BROKER, do: segregate, cluster: BR02, owner: MAKER, refused: "6.6"}
expect:
  trades:
    - {buy_order: b}
    - {buy_order: other}
    - {kind: termination, buyer: MAKER, seller: BROKER, lots: 4, price: "980"}
  registers:
    BR-2: {cash: {RUB: "900"}, blocked: {RUB: "900"}, margin: "0"}
    BR-1: {cash: {RUB: "920"}}
  margin_calls: [{account: BR-3, amount: "20"}]
  accounts:
    MAKER: {cash: "100100", positions: {FUT: -1}}
