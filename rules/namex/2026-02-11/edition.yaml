edition:
  title: Rules for organised trading at NAMEX commodity auctions, approved on 11 February 2026
  applies_from: 2026-02-11  # sample: the day of approval
  extends: 2025-05-27

# Section 10. Which agreements each operator is told of is left to its contract with the exchange (10.1).
agreement_reporting:
  recipients:
    grain_operator:
      clause: "10.3"
      sample: yes
      name: The operator of the federal grain system
      when: auction.commodity_group = "grain"
      discloses: [parties, requisites, commodity, delivery]  # 10.2
    infrastructure_operator:
      clause: "10.2"
      sample: yes
      name: The operator of the agriculture ministry's systems
      when: auction.commodity_group = "grain"
      discloses: [parties, requisites, commodity, delivery]
    rail_operator:
      clause: "10.5"
      sample: yes
      name: The rail operator
      when: auction.commodity_group in ["grain", "goods"]
      discloses: [parties, requisites, commodity, delivery]

  answers:
    - id: shipments-from-the-operators
      clause: "10.4, 10.6"
      when: answer = "shipment"
      require: sender in ["grain_operator", "rail_operator"] and sender in recipients
      message: Shipments are reported by the grain or the rail operator, for agreements that were reported to it.
