# The methodology is a document of its own. Here a lone future costs its risk range, and options are valued by Black-76.
margin:
  clause: "23.4"
  sample: yes
  price_moves: [-1, -0.5, -0.25, 0, 0.25, 0.5, 1]
  volatility_factors: [0.75, 1, 1.25]
  # With 1 a spread would cost nothing, although its legs can move apart.
  calendar_spread_credit: 0.9
  inter_contract_credit: 0.5
  related_assets:
    currencies: [usd, cny]
  days_of_open_ended_option: 30
  clusters:
    clause: "23.2"
    sections: half netting
    calendar_spreads: half netting
    inter_contract_spreads: half netting

margin_calls:
  clause: "24.2"
  # To count what trades have cost since the last clearing, add: + unsettled_loss + unsettled_fees
  shortfall: margin + tax - limit
  minutes_before_next_clearing: 45  # Supplement 1, part 2
  extension:
    - id: call-is-open
      clause: "24.3"
      require: status = "open"
      message: The call is {status}, so it cannot be extended.

    - id: until-the-next-clearing
      clause: "24.3"
      require: to > due_at and to <= next_clearing
      message: The new deadline must be after {due_at} and no later than the next clearing, at {next_clearing}.

# The Common Part, which sets the procedure, is not among the texts. The fewest contracts that end the call are closed,
# largest relief first: in the book within the price limit, and the rest at that limit against opposite holders.
close_out:
  clause: "25"
  set_off_in: [own, client]  # 25.3
  owners_wait:
    clause: "25.1.3"
    when: segregated and debt = 0 and ground != "delivery"
    business_days: 2

restrictions:
  account:
    clause: "15.1"
    imposed_when: free < -10 * max(limit, 0)
    lifted_when: free >= 0  # 15.2
    early_lifting:
      - id: short-by-no-more-than-the-limit
        clause: "15.3"
        require: free >= -max(limit, 0)
        message: The account is {-free} short, which is more than its limit of {limit}.

  # 15.4 and 15.10 lack the minus sign that 15.1 has.
  instructed:
    clause: "15.4, 15.10"
    imposed_when: free < -coefficient * max(limit, 0)
    lifted_when: free >= 0  # 15.6.3, 15.12.2
    notice_minutes: 60  # 15.14
