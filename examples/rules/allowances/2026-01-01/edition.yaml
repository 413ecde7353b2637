# An imagined venue. Its clauses are those of the short rulebook in examples/README.md.
edition:
  title: Rules for auctions of emission allowances
  applies_from: 2026-01-01

market:
  name: Allowance auctions
  exchange: Example Allowance Exchange
  time_zone: Europe/Berlin
  currency: EUR

calendar:
  clause: "1"
  holidays_of: DE
  days_off: [2026-12-24, 2026-12-31]

commodities:
  clause: "1"
  listed:
    allowance: {name: Emission allowance, unit: t CO2e}

publishing:
  clause: "8"
  second_person: yes
  every_rule_fires: yes
