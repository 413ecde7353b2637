collateral:
  currencies:
    clause: "2.6"
    sample: yes
    listed:
      USD: {rate: 80, discount: 0.1}
      CNY: {rate: 11.2, discount: 0.1}

  returns:
    - id: within-hours-for-returns
      clause: Supplement 1
      require: business_day and clock >= 10:00 and clock < 18:30 and not in_clearing
      message: Collateral is returned from 10:00 to 18:30 on settlement days, except during a clearing.

    - id: returned-to-the-owner
      clause: "18.14"
      when: segregated
      require: by_owner
      message: A segregated cluster's collateral is returned at its owner's request.

    - id: cluster-stays-covered
      clause: "18.15.1"
      when: counts and cluster is given
      require: cluster.after >= 0
      message: The return would leave the cluster {-cluster.after} short.

    # Losses since the last clearing are not in the clause's formula. They stay covered too.
    - id: account-stays-covered
      clause: "18.15.2"
      when: counts
      require: account.after >= unsettled_loss
      message: The return would leave the settlement account {unsettled_loss - account.after} short.

    - id: no-return-during-a-call
      clause: "18.15.3"
      when: counts
      require: not called
      message: The settlement account has a margin call.

    - id: cluster-has-the-money
      clause: "18.15.4"
      when: not foreign
      require: amount <= cluster_holds
      message: The cluster has {cluster_holds}.

    - id: account-has-the-money
      clause: "18.15.5"
      require: amount <= account_holds
      message: The settlement account has {account_holds}.

    - id: section-has-the-currency
      clause: "18.16"
      when: foreign
      require: amount <= section_holds
      message: The section has {section_holds} of that currency.

    - id: money-not-frozen
      clause: "37.1"
      require: not frozen
      message: The cluster's money is frozen.

  moves:
    - id: giver-has-the-money
      clause: "19.2"
      require: amount <= cluster_holds
      message: The cluster has {cluster_holds}.

    - id: within-one-account
      clause: "19.4"
      require: same_account
      message: Money moves only between clusters of one settlement account.

default_fund:
  clause: "8, 9"
  calls:
    - id: least-contribution
      clause: "9.2"
      require: amount >= 10000000
      message: A contribution is at least 10,000,000.
  business_days_to_pay: 1  # 9.6
  suspension:
    clause: "8.4"
    when: ground = "default fund" and business_days >= 3

clearing_fees:
  trade:
    clause: "33.4"
    exchange: lots * exchange_fee
    clearing: lots * clearing_fee
  # The defaulter pays these in place of the usual fees.
  closing_trade:
    clause: "22.10"
    exchange: 5 * lots * exchange_fee
    clearing: 5 * lots * clearing_fee
  balancing_trade:
    clause: "33.4"
    exchange: lots * exchange_fee
    clearing: lots * clearing_fee
  execution:
    clause: "33.6"
    sample: yes
    exchange: 0
    clearing: lots * clearing_fee
  transfer:
    clause: "17.8"
    sample: yes
    exchange: 0
    clearing: lots * clearing_fee

clearing_debts:
  clause: "22"
  fine:
    clause: "22.5"
    sample: yes
    amount: debt * 30% * days / 365
  currency_sale:
    clause: "26"
    sample: yes
    price: rate * 98%
