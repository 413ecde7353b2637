# The exchange publishes its real list apart from the rulebook, as the commodity specification.
# Other rules name the groups. A classifier code is from OKPD2.
commodities:
  clause: "2.13.1"
  sample: yes
  listed:
    wheat: {name: Wheat, unit: t, group: grain, classifier: "01.11.1"}
    barley: {name: Barley, unit: t, group: grain, classifier: "01.11.31"}
    corn: {name: Corn, unit: t, group: grain, classifier: "01.11.2"}
    sugar: {name: White sugar, unit: t, classifier: "10.81.12"}
    sunflower_oil: {name: Sunflower oil, unit: t, classifier: "10.41.24"}
    carbon_units: {name: Carbon units, unit: t CO2e, group: carbon}
    quota_units: {name: Quota satisfaction units, unit: t CO2e, group: carbon}
    energy_certificates: {name: Certificates of origin of electric energy, unit: kWh, group: energy_certificates}
    generation_attributes: {name: Generation attributes, unit: kWh, group: generation_attributes}

# The rulebook allows other currencies than the rouble and names none. Staff enter the Bank of Russia's rates.
auction_currencies:
  clause: "1"  # Trading Exchange Fee
  sample: yes
  listed: [USD, EUR, CNY]
  rate_holds_for_days: 14
