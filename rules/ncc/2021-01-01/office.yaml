suspension_causes:
  listed: {regulator: "25.1.2"}  # sample: the Common Part has the grounds

# The rulebook leaves the correction of entries to the exchange's own procedures.
corrections:
  clause: system
  may_overdraw: yes  # an account that is then short gets a margin call

notices:
  sent:
    admission: "25.1.2"
    funds: system
    price-missing: "12.5"
    default: "25.1"
    message-refused: system
    sum-not-computed: system
    set-off: "25.3"
