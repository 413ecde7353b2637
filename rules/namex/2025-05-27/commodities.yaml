# The exchange publishes its real list apart from the rulebook, as the commodity specification.
commodities:
  clause: "2.13.1"
  sample: yes
  listed:
    wheat: {name: Wheat, unit: t}
    barley: {name: Barley, unit: t}
    corn: {name: Corn, unit: t}
    sugar: {name: White sugar, unit: t}
    sunflower_oil: {name: Sunflower oil, unit: t}
