suspension_causes:
  listed: {technical: "1.16.2", volatility: "1.16.2", regulator: "1.16.2"}  # sample: Part I has the grounds

# The rulebook leaves the correction of entries to the exchange's own procedures.
corrections:
  clause: system

notices:
  sent:
    admission: "1.2.1"
    funds: system
    orders-withdrawn: system
    message-refused: system
    sum-not-computed: system
