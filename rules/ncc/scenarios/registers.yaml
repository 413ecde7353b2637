name: Clusters and sections are opened, limited, netted, moved and closed
market: ncc
start: "2026-03-03 10:00"
until: "2026-03-03 19:00"
instruments:
  FUT: {tick: "1", tick_value: "1", settlement_price: "1000", risk_range: "100", price_limit: "50"}
  GOLD: {tick: "1", tick_value: "1", settlement_price: "1000", risk_range: "100", price_limit: "50",
         delivery: {deliverable: metal, asset: GLD, units: 1}}
members: {BROKER: {cash: "1000"}, MAKER: {cash: "100000"}}
steps:
  - {as: BROKER, do: open_cluster, cluster: MA01, type: client, refused: "5.2"}
  - {as: BROKER, do: open_cluster, cluster: BR01, type: client, account: BR-1, refused: "5.13"}
  - {as: BROKER, do: open_cluster, cluster: BR01, type: client, account: MA-1, refused: system}
  - {as: BROKER, do: open_cluster, cluster: BR01, type: client}
  - {as: BROKER, do: open_cluster, cluster: BR01, type: client, refused: system}
  - {as: BROKER, do: open_cluster, cluster: BR02, type: client, account: BR-2}
  - {as: BROKER, do: open_section, section: BR00001, client: ANN, refused: "5.18"}
  - {as: BROKER, do: open_section, section: BR01001, refused: "5.18"}
  - {as: BROKER, do: open_section, section: BR01001, client: ANN}
  - {as: BROKER, do: open_section, section: BR01002, client: BOB}
  - {as: BROKER, do: open_section, section: BR02001, client: ANN}
  - {as: staff, do: post_collateral, section: BR01000, amount: "1000"}
  - {as: BROKER, do: move_collateral, source: BR01, target: BR00, amount: "1001", refused: ["19.2", "19.4"]}
  - {as: BROKER, do: move_collateral, source: BR01, target: BR02, amount: "200"}
  - {as: BROKER, do: set_client_limit, section: BR01001, limit: "500"}
  - {as: BROKER, do: set_client_limit, section: BR02001, limit: "250"}
  - {as: MAKER, do: order, instrument: FUT, ref: ask, side: sell, lots: 5, price: "1000"}
  - &ann {as: BROKER, do: order, instrument: FUT, section: BR01001, ref: six, side: buy, lots: 6, price: "1000", refused: "14.3.2"}
  - {<<: *ann, ref: ann, lots: 5, refused: []}
  - {as: MAKER, do: order, instrument: FUT, ref: bid, side: buy, lots: 3, price: "1000"}
  - {<<: *ann, section: BR01002, ref: bob, side: sell, lots: 3, refused: []}
  # BR02 has 200, although its account has 800 free.
  - {<<: *ann, section: BR02000, ref: three, lots: 3, price: "990", refused: "14.3.3"}
  - {as: BROKER, do: transfer_position, instrument: FUT, source: BR01001, target: BR01002, lots: 6, refused: ["17.3", "17.5"]}
  - {as: BROKER, do: transfer_position, instrument: FUT, source: BR01001, target: BR02001, lots: 3, refused: ["17.6.1", "17.6.2"]}
  - {as: BROKER, do: transfer_position, ref: transfer, instrument: FUT, source: BR01001, target: BR02001, lots: 1}
  - {as: BROKER, do: choose_netting, ref: netting, cluster: BR01, sections: netting}
  # A trust account, an empty client account and an own one.
  - {as: BROKER, do: open_cluster, cluster: BR03, type: trust}
  - {as: BROKER, do: open_cluster, cluster: BR04, type: client}
  - {as: BROKER, do: open_section, section: BR04001, client: ANN}
  - {as: BROKER, do: set_cluster_limit, cluster: BR04, checked: no}
  - {as: BROKER, do: transfer_position, instrument: FUT, source: BR01001, target: BR04001, lots: 1, refused: "17.6.3"}
  - {as: BROKER, do: open_cluster, cluster: BR05, type: client, account: BR-2}
  - {as: BROKER, do: open_cluster, cluster: BR06, type: own}
  - {as: staff, do: post_collateral, section: BR06000, amount: "100"}
  - {as: MAKER, do: order, instrument: GOLD, ref: gold, side: sell, lots: 1, price: "1000"}
  - {<<: *ann, instrument: GOLD, section: BR06000, ref: gold, lots: 1, refused: []}
  - {as: BROKER, do: open_cluster, cluster: BR07, type: client, account: BR-2}
  - {as: BROKER, do: set_cluster_limit, cluster: BR07, limit: "100"}
  - {<<: *ann, section: BR07000, ref: on-credit, lots: 1, price: "960", refused: []}
  - {as: BROKER, do: move_cluster, ref: to-trust, cluster: BR02, account: BR-3}
  - {as: BROKER, do: move_cluster, ref: uncovered, cluster: BR07, account: BR-4}
  - {as: BROKER, do: move_cluster, ref: moves, cluster: BR02, account: BR-4}
  - {as: BROKER, do: move_cluster, ref: second, cluster: BR05, account: BR-4}
  - {as: BROKER, do: move_cluster, ref: with-gold, cluster: BR06, account: BR-1}
  - {as: BROKER, do: close_section, section: BR00000, refused: ["5.22", "5.24"]}
  - {as: BROKER, do: open_section, section: BR03001, client: FUND}
  - {as: BROKER, do: open_cluster, cluster: BR08, type: trust, account: BR-3}
  - {as: BROKER, do: open_section, section: BR08001, client: FUND}
  - {as: BROKER, do: close_section, section: BR08000, refused: "5.23"}
  - {as: BROKER, do: close_section, section: BR08001}
  - {as: BROKER, do: close_section, section: BR08000}
  - {as: staff, do: settlement_price, instrument: FUT, price: "1010"}
expect:
  instructions:
    - {ref: transfer, status: done}
    - {ref: netting, status: done}
    - {ref: to-trust, status: declined}
    - {ref: uncovered, status: declined}
    - {ref: moves, status: done}
    - {ref: second, status: declined, reason: "Another cluster has joined that account today. (5.14)"}
    - {ref: with-gold, status: declined}
  registers:
    # ANN gained 50 on five, and so did her limit. She keeps four here, which net with BOB's three.
    BR01001: {cash: {RUB: "50"}, limit: "550", margin: "400", free: "150"}
    BR01002: {cash: {RUB: "-30"}, margin: "300"}
    BR01: {limit: "820", margin: "100"}
    BR-2: {cash: {RUB: "820"}, margin: "200"}
    BR02: {account: BR-4, margin: "100"}
    BR-4: {limit: "200", margin: "100"}
    BR08: {open: no}
  accounts:
    BROKER: {cash: "2120", positions: {FUT: 2, GOLD: 1}}
