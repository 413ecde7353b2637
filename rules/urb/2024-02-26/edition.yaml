edition:
  title: Regulations for exchange trading in Untreated Timber and Timber Products, approved on 26 February 2024
  applies_from: 2024-02-26  # 1.5

market:
  name: URB timber auctions
  exchange: Limited Liability Company "Ukrainian Resource Exchange"
  time_zone: Europe/Kyiv  # 2.1, trading day
  currency: UAH

# The exchange publishes its trading calendar apart from the rulebook.
calendar:
  clause: "1.3"
  sample: yes
  holidays_of: UA  # none is a day off under martial law
  days_off: []
  working_days: []

action_hours:
  clause: "14.11"
  opens: "09:00"
  closes: "18:00"
  minutes_after_late_auction: 30  # 10.2.2
  checks:
    - id: within-trading-day
      clause: "14.11"
      require: within_hours or extended
      message: This can be done only within the trading day, from {opens} to {closes} on business days.

representation:
  checks:
    - id: own-name-or-client
      clause: "3.2"
      require: represents
      message: You cannot act for {principal}. A participant acts for itself or its clients, and a client only through its broker.

pricing:
  rounded_to: "0.01"
  vat: {clause: "11.11", sample: yes, percent: 20}
