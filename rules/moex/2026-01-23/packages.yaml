order_packages:
  clause: "1.21"
  mode: main-t-plus  # 1.21.4
  checks:
    - id: member-admitted
      clause: "1.21.8"
      require: member is given and member.status = "admitted"
      message: You are not at present admitted to trading in this market.

    - id: window
      clause: "1.21.3"
      require: in_hours and opens_at >= now and opens_at < closes_at
      message: The window must lie ahead, and within today's trading in the security in the main mode T+.

    - id: orders-or-interval
      clause: "1.21.2"
      require: (package.orders is given) != (package.interval_seconds is given)
      message: Give either the number of orders or the interval between them.

    - id: number-of-orders
      clause: "1.21.2"
      sample: yes
      require: planned_orders >= 1 and planned_orders <= min(package.lots, 1000)
      message: A package has from 1 to 1000 orders, and a lot for each. This one comes to {planned_orders}.

    - id: price-on-tick
      clause: "1.21.2"
      when: package.price is given
      require: package.price > 0 and package.price is a multiple of security.tick
      message: The price must be above zero, and a multiple of the tick, {security.tick}.

    - id: one-deviation
      clause: "1.21.2"
      when: package.deviation is given
      require: package.price is given and (package.deviation.percent is given) != (package.deviation.absolute is given)
      message: A deviation is for limit orders, and is either in percent or absolute.

    - id: deviation-in-percent
      clause: "1.21.2"
      sample: yes
      when: package.deviation.percent is given
      require: package.deviation.percent >= 0 and package.deviation.percent <= 5
      message: The deviation may be from 0 to 5 percent.

    - id: absolute-deviation
      clause: "1.21.2"
      sample: yes
      when: package.deviation.absolute is given and package.price is given
      require: package.deviation.absolute >= 0 and package.deviation.absolute <= package.price * 5%
      message: The deviation may be from 0 to 5 percent of the price.

    - id: variation
      clause: "1.21.2"
      sample: yes
      require: package.variation_percent >= 0 and package.variation_percent <= 50
      message: The variation may be from 0 to 50 percent.
