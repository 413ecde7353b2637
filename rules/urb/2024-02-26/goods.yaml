# The categories are those of 2.1. The registry of goods and the deposits (9.6) are published apart from the rulebook.
lot_categories:
  clause: "2.1"
  sample: yes
  listed:
    untreated_timber:
      name: Необроблена деревина / Untreated timber
      unit: m³
      deposit_percent: 5
      goods:
        roundwood: Лісоматеріали круглі / Roundwood, mixed
        oak: Дуб звичайний / Oak
        pine: Сосна звичайна / Pine
        spruce: Ялина європейська / Spruce
        beech: Бук лісовий / Beech
    firewood_non_industrial:
      name: Дрова непромислового використання / Firewood for non-industrial use
      unit: m³
      deposit_percent: 5
      goods:
        hardwood: Твердолистяні / Hardwood
        softwood: Хвойні / Softwood
    firewood_industrial:
      name: Дрова промислового використання / Firewood for industrial use
      unit: m³
      deposit_percent: 5
      goods:
        hardwood: Твердолистяні / Hardwood
        softwood: Хвойні / Softwood
    timber_products:
      name: Пиломатеріали / Timber products
      unit: m³
      deposit_percent: 5
      goods:
        boards: Дошка обрізна / Edged boards
        beams: Брус / Beams
    wood_fuel:
      name: Деревне паливо / Wood fuel
      unit: t
      deposit_percent: 5
      goods:
        pellets: Пелети / Pellets
        chips: Тріска / Chips
