suspension_causes:
  listed: {technical: "10.4", debt: "9.4", access: "14.5"}

# The rulebook leaves the correction of entries to the exchange's own procedures.
corrections:
  clause: "4.8"
  sample: yes

notices:
  sent:
    admission: "15.1"
    funds: "4.6"
    auction-result: "10.2.2"
    other-rules: "1.7"
    message-refused: system
    sum-not-computed: system
