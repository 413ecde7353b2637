derivative_orders:
  checks:
    - id: trading-is-open
      clause: Supplement 1
      require: trading
      message: Trading is closed, or paused for a clearing.

    - id: contract-still-trades
      clause: "11.1"
      require: contract_trades and not past_last_day
      message: The contract's last trading day is over.

    - id: lots-above-zero
      clause: "11.1"
      require: lots > 0
      message: The number of contracts must be above zero.

    - id: iceberg-shows-a-part
      clause: "11.1"
      when: visible is given
      require: price is given and visible > 0 and visible <= lots
      message: An iceberg needs a price, and shows from 1 to all of its contracts.

    - id: price-on-tick
      clause: "11.1"
      when: price is given
      require: price is a multiple of tick
      message: The price must be a multiple of {tick}.

    - id: within-price-range
      clause: "1.1"
      when: price is given
      require: price >= lowest_price and price <= highest_price
      message: The price must be from {lowest_price} to {highest_price}.

    - id: not-a-liquidation-section
      clause: "5.21.5"
      require: not liquidation_section
      message: A liquidation section takes no orders. Transfer its positions to another section.

    - id: owner-has-signed
      clause: "6.4"
      require: not awaits_owner
      message: The segregated cluster's owner has not signed yet.

    - id: client-limit
      clause: "14.3.2"
      when: section is given
      require: section.after >= 0 or section.after >= section.before
      message: The order would leave the section {-section.after} short.

    - id: cluster-limit
      clause: "14.3.3"
      when: cluster is given
      require: cluster.after >= 0 or cluster.after >= cluster.before
      message: The order would leave the cluster {-cluster.after} short.

    - id: account-limit
      clause: "14.3.4"
      require: account.after >= 0 or account.after >= account.before
      message: The order would leave the settlement account {-account.after} short.

    # Without this, the same collateral could be lost over and over between two clearings.
    - id: losses-are-covered
      clause: "14.1"
      sample: yes
      when: account.after >= 0 and account.after < account.before
      require: account.after >= unsettled_loss
      message: The order would leave {account.after} free, and trades since the last clearing have lost {unsettled_loss}.

    - id: member-admitted
      clause: "14.3.5"
      require: admitted
      message: You are not at present admitted to clearing.

    - id: closing-only
      clause: "14.3.5"
      when: closing_only
      require: not opens_position
      message: You may only close positions.

    - id: account-not-restricted
      clause: "14.3.6"
      require: not account_restricted
      message: The settlement account is restricted until it is covered.

    - id: register-not-restricted
      clause: "14.3.7"
      when: restriction_bars is given
      require: restriction_bars = "opening" and not opens_position
      message: The section or its cluster is restricted until it is covered.

    - id: not-being-closed-out
      clause: "25.2"
      when: in_close_out
      require: not opens_position
      message: The settlement account is being closed out, and may only close positions.

    - id: able-to-deliver-metal
      clause: "31.7"
      when: cannot_deliver
      require: not opens_position
      message: This is the contract's last day and you have no account for delivery, so you may only close positions.

    - id: not-being-ported
      clause: "36.10.1"
      when: porting_bars is given
      require: porting_bars = "opening" and not opens_position
      message: The cluster is being ported to another member.

    - id: cluster-not-frozen
      clause: "37.1"
      require: not frozen
      message: The cluster is frozen.
