name: A suspended member is closed out, except for its segregated clusters, which have two days to be ported
market: ncc
start: "2026-03-03 10:00"
until: "2026-03-05 12:00"
instruments:
  FUT: {tick: "1", tick_value: "1", settlement_price: "1000", risk_range: "100", price_limit: "50"}
members: {BROKER: {cash: "1000"}, RESCUE: {cash: "5000"}, MAKER: {cash: "100000"}, PENSION: {}, SLOW: {}}
steps:
  - {as: BROKER, do: open_cluster, cluster: BR01, type: segregated, owner: PENSION, refused: "6.1"}
  - {as: staff, do: register_owner, owner: PENSION}
  - {as: staff, do: register_owner, owner: SLOW}
  - {as: BROKER, do: open_cluster, cluster: BR01, type: segregated, owner: PENSION, account: BR-1, refused: "5.15"}
  - {as: BROKER, do: open_cluster, cluster: BR01, type: segregated, owner: PENSION}
  - {as: BROKER, do: open_section, section: BR01007, client: FUND7}
  - {as: staff, do: post_collateral, section: BR01007, amount: "500"}
  - {as: staff, do: post_collateral, section: BR01000, currency: USD, amount: "1"}
  - {as: MAKER, do: order, instrument: FUT, ref: s, side: sell, lots: 7, price: "1000"}
  - &buy {as: BROKER, do: order, instrument: FUT, section: BR01007, ref: unsigned, side: buy, lots: 3, price: "1000", refused: "6.4"}
  - {as: SLOW, do: sign_for_cluster, cluster: BR01, refused: system}
  - {as: PENSION, do: sign_for_cluster, cluster: BR01}
  - {<<: *buy, ref: pension, refused: []}
  - {as: BROKER, do: return_collateral, section: BR01007, amount: "100", refused: "18.14"}
  - {as: PENSION, do: return_collateral, section: BR01007, amount: "100"}
  - {as: BROKER, do: open_cluster, cluster: BR02, type: trust}
  - {as: BROKER, do: segregate, cluster: BR00, owner: MAKER, refused: ["6.1", "6.6"]}
  - {as: BROKER, do: segregate, cluster: BR02, owner: SLOW}
  - {as: SLOW, do: sign_for_cluster, cluster: BR02}
  - {as: staff, do: post_collateral, section: BR02000, amount: "500"}
  - {<<: *buy, section: BR02000, ref: slow, lots: 2, refused: []}
  # Its own sections are long two and short one, which are set off before the rest is closed.
  - {<<: *buy, section: BR00000, ref: own, lots: 2, refused: []}
  - {as: BROKER, do: open_section, section: BR00001}
  - {as: MAKER, do: order, instrument: FUT, ref: b, side: buy, lots: 1, price: "1000"}
  - {<<: *buy, section: BR00001, ref: hedge, side: sell, lots: 1, refused: []}
  - {at: "11:00", as: staff, do: suspend, member: BROKER}
  - {<<: *buy, ref: suspended, lots: 1, refused: ["14.3.5", "25.2"]}
  - {as: BROKER, do: transfer_position, instrument: FUT, source: BR01007, target: BR01000, lots: 1, refused: "25.2, 36.10.1, 37.1"}
  - {as: PENSION, do: apply_for_porting, cluster: BR01, receiver: SLOW, refused: "36.1"}
  - {as: SLOW, do: apply_for_porting, cluster: BR01, receiver: RESCUE, refused: system}
  - {as: PENSION, do: apply_for_porting, cluster: BR01, receiver: MAKER}
  - {as: PENSION, do: apply_for_porting, cluster: BR01, receiver: RESCUE}
  - {as: MAKER, do: consent_to_porting, cluster: BR01, refused: system}
  - {as: RESCUE, do: consent_to_porting, cluster: BR01, final: yes, refused: "36.11"}
  - {as: RESCUE, do: consent_to_porting, cluster: BR01, new_cluster: RE05}
  - {as: RESCUE, do: consent_to_porting, cluster: BR01, refused: "36.9"}
  - {<<: *buy, ref: porting, lots: 1, refused: "36.10.1"}
  - {as: SLOW, do: apply_for_porting, cluster: BR02, receiver: RESCUE}
  - {at: "17:00", as: SLOW, do: apply_for_porting, cluster: BR02, receiver: MAKER, refused: Supplement 1}
  - {as: staff, do: settlement_price, instrument: FUT, price: "1010"}
  - {at: "18:55", as: RESCUE, do: consent_to_porting, cluster: BR01, final: yes}
  - {as: PENSION, do: revoke_porting, cluster: BR01, refused: "36.14"}
  # The draft consent comes on the second day, and the final one never.
  - {at: "2026-03-04 12:00", as: RESCUE, do: consent_to_porting, cluster: BR02}
expect:
  portings:
    - {cluster: BR01, receiver: MAKER, status: revoked}
    - {cluster: BR01, receiver: RESCUE, status: ported, new_cluster: RE05}
    - {cluster: BR02, status: lapsed}
  close_outs:
    - {account: BR-1, ground: suspension, status: done}
    - {account: BR-2, status: called_off}
    - {account: BR-3, status: done}
  registers:
    RE05007: {client: FUND7, cash: {RUB: "430"}, margin: "300"}
    RE05: {type: segregated, owner: PENSION, limit: "502"}
    BR01: {open: no}
    BR02: {porting_bars: null, margin: "0"}
  accounts:
    # Less the fee of 1,000.
    RESCUE: {cash: "4430", positions: {FUT: 3, USD: 1}}
    BROKER: {positions: {FUT: 0}}
    MAKER: {positions: {FUT: -3}}
  trades:
    - {buy_order: pension}
    - {buy_order: slow}
    - {buy_order: own}
    - {sell_order: hedge}
    - {kind: termination, buyer: BROKER, seller: BROKER, lots: 1}
    - {kind: closing, buyer: MAKER, lots: 1, price: "950", in_book: no}
    - {kind: closing, buyer: MAKER, lots: 2, price: "960", in_book: no}
