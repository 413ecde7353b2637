edition:
  title: Clearing Rules of the National Clearing Centre, Part IV, the derivatives market, 2021
  applies_from: 2021-01-01  # sample: the published text leaves the day of approval blank

market:
  name: NCC derivatives clearing
  exchange: Central Counterparty National Clearing Centre, Joint-Stock Company
  time_zone: Europe/Moscow  # Supplement 1
  currency: RUB

# The rulebook counts in settlement days and does not list them.
calendar:
  clause: "20.1"
  holidays_of: RU
  days_off: []
  working_days: []

# The supplement names these times To, Tk, Tv and Tc, and leaves them to the exchange.
clearing_day:
  clause: Supplement 1
  sample: yes
  trading_opens: "10:00"
  day_clearing: "14:00"
  trading_resumes: "14:05"
  night_clearing: "18:50"
  step_overdue_minutes: 15
  rows_per_part: 5000
