# Withholding a deposit (15.1.1) is under deals.disposal.
sanctions:
  referral:
    clause: "15.1.4"
    when: alike_this_year >= 3
    message: >-
      {violation.member} has broken clause {violation.clause} {alike_this_year} times this year.
      The board may end its membership.

  penalties:
    - id: buyer-without-deposit
      clause: "15.1.2"
      require: deal is given and violation.side = "buy" and (deal.deposit = 0 or deal.status = "registered")
      message: A penalty is for a buyer who failed in a deal that had no deposit, or in a registered agreement.

    - id: five-percent
      clause: "15.1.2"
      when: deal is given
      require: earlier_penalties + amount <= deal.value * 5%
      message: The penalties for this deal may not exceed {deal.value * 5%}, and {earlier_penalties} has been imposed.

  bans:
    clause: "15.1.3"
    takes_effect: {clause: "15.3", at: "00:00", days_after: 1}
    checks:
      - id: periods-for-buyers
        clause: "15.1.3"
        when: violation.side = "buy" and ban.months is given
        require: >-
          (ban.scope = "sales_of_seller" and ban.months in [1, 3])
          or (ban.scope = "all_sales" and ban.months = 1)
          or (ban.scope = "all_auctions" and ban.months = 3)
        message: A buyer is kept from one seller's sales for one or three months, from all sales for one, or from all auctions for three.

      - id: periods-for-sellers
        clause: "15.1.3"
        when: violation.side = "sell" and ban.months is given
        require: ban.scope = "initiating_sales" or (ban.scope = "all_auctions" and ban.months <= 3)
        message: A seller is kept from initiating sales for any period, or from all auctions for up to three months.

      - id: until-debts-are-paid
        clause: "15.6"
        when: ban.months is not given
        require: in_arrears
        message: A suspension without a period is for a member with an overdue invoice.
