name: Restrictions come with wider risk ranges and go when the register is covered
market: ncc
start: "2026-03-03 12:30"
until: "2026-03-03 19:00"
instruments:
  FUT: {tick: "1", tick_value: "1", settlement_price: "1000", risk_range: "100", price_limit: "50"}
members: {THIN: {cash: "100"}, BROKER: {}, MAKER: {cash: "1000000"}, STALE: {cash: "200"}}
steps:
  - {as: BROKER, do: open_cluster, cluster: BR01, type: client}
  - {as: BROKER, do: open_section, section: BR01001, client: ANN}
  - {as: staff, do: post_collateral, section: BR01000, amount: "100000"}
  - {as: BROKER, do: set_client_limit, section: BR01001, limit: "400"}
  - {as: BROKER, do: instruct_restriction, ref: in-time, cluster: BR01, level: sections, bars: opening, coefficient: "2", cancel_orders: yes}
  - {as: MAKER, do: order, instrument: FUT, ref: s, side: sell, lots: 3, price: "1000"}
  - &buy {as: THIN, do: order, instrument: FUT, ref: b, side: buy, lots: 1, price: "1000"}
  - &ann {<<: *buy, as: BROKER, section: BR01001, lots: 2}
  - {<<: *ann, ref: rests, lots: 1, price: "990"}
  # Less than an hour before the day clearing, so it waits for the night.
  - {at: "13:01", as: BROKER, do: instruct_restriction, ref: late, cluster: BR01, level: cluster, bars: orders, coefficient: "0"}
  - {as: BROKER, do: set_cluster_limit, cluster: BR01, limit: "300"}
  - {at: "15:00", <<: *buy, as: STALE, ref: first, price: "970"}
  - {as: staff, do: set_risk_parameters, instrument: FUT, risk_range: "1200"}
  # THIN is 1,100 short of a limit of 100, and ANN 3,200 of 400.
  - {<<: *buy, ref: barred, side: sell, refused: "14.3.6"}
  - {as: staff, do: lift_restriction, account: TH-1, refused: "15.3"}
  - {as: staff, do: deposit, member: THIN, amount: "500"}
  - {as: staff, do: lift_restriction, account: TH-1}
  - {<<: *buy, ref: allowed, side: sell, price: "1040"}
  - {<<: *ann, ref: turns-round, side: sell, lots: 3, price: "1050", refused: "14.3.7"}
  - {<<: *ann, ref: closes, side: sell, lots: 2, price: "1050"}
  - {at: "16:00", as: BROKER, do: set_client_limit, section: BR01001, limit: "2400"}
  - {<<: *ann, ref: free-again, side: sell, lots: 1, price: "1050"}
  - {at: "16:30", as: staff, do: set_risk_parameters, instrument: FUT, risk_range: "7000"}
  - {as: staff, do: deposit, member: THIN, amount: "6400"}
  - {<<: *buy, ref: covered, side: sell, price: "1045"}
expect:
  orders:
    - {member: MAKER}
    - {member: THIN, ref: b}
    - {member: BROKER, ref: b}
    - {ref: rests, status: cancelled, reason: "BR01001 is restricted. (15.4, 15.10)"}
    # The night clearing puts every active order through the checks again.
    - {ref: first, status: cancelled}
    - {ref: allowed, status: live}
    - {ref: covered, status: live}
    - {ref: closes, status: cancelled}
    - {ref: free-again, status: cancelled}
  registers:
    TH-1: {restricted: no}
    ST-1: {restricted: no}
    BR01001: {restricted: opening}
    BR01: {restricted: orders}
  margin_calls: []
