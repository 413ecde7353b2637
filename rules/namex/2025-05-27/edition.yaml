edition:
  title: Rules for organised trading at NAMEX commodity auctions, approved on 27 May 2025
  applies_from: 2025-05-27  # sample: the day of approval

market:
  name: NAMEX commodity auctions
  exchange: National Mercantile Exchange, Joint-Stock Company
  time_zone: Europe/Moscow  # 2.8
  currency: RUB

# The rulebook counts in business days and does not list them.
calendar:
  clause: "3.1.1"
  holidays_of: RU
  # The government moves some days each year. Add here those that Tradehall does not know yet.
  days_off: []
  working_days: []
