suspension_causes:
  listed: {technical: "6.2", regulator: "6.3"}  # sample: the regulator

# The rulebook leaves the correction of entries to the exchange's own procedures.
corrections:
  clause: system

notices:
  sent:
    admission: "2.16"
    funds: system
    auction-changed: "3.1.8"
    auction-declined: "3.1.7"
    auction-result: "3.6.9"
    other-rules: "2.4"
    message-refused: system
    sum-not-computed: system
