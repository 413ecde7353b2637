edition:
  title: Moscow Exchange trading rules, Part II, the equity and bond market, approved on 23 January 2026
  applies_from: 2026-01-23  # sample: the day of approval

market:
  name: Moscow Exchange equity and bond market
  exchange: Public Joint-Stock Company Moscow Exchange MICEX-RTS
  time_zone: Europe/Moscow
  currency: RUB

# Part I of the rules sets the trading days.
calendar:
  clause: "1.6.1"
  sample: yes
  holidays_of: RU
  # The government moves some days each year. Add here those that Tradehall does not know yet.
  days_off: []
  working_days: []

securities_day:
  clause: "1.1.3"
  sample: yes
  opens: "09:00"
  settles: "17:00"
  evening: "19:00"
  closes: "23:55"
  halts_clause: "1.16.2"

# Part I and the clearing rules give the real values.
trade_settlement:
  clause: "1.2.6.1"
  sample: yes
  business_days: {T0: 0, Z0: 0, X0: 0, K0: 0, Y0: 0, Y1: 1, Y2: 2, N1: 1, N2: 2, B1: 1, B2: 2}
  money_step: "0.01"
  fee: {clause: "1.2.6.3", sample: yes, percent: 0}
  accrued_interest:
    clause: "1.2.6.3"
    sample: yes
    per_bond: round(face * coupon.rate / 100 * days / 365, 0.01)
