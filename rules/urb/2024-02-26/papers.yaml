# The exchange publishes its real forms apart from the rulebook. A line may name any fact in braces.
deal_papers:
  columns:
    lot: Лот / Lot
    goods: Товар / Goods
    warehouse: Склад / Warehouse
    quantity: Обсяг / Quantity
    value: Вартість / Value

  certificate:
    clause: "11.1"
    sample: yes
    title: Біржове свідоцтво / Exchange certificate № {deal.id}
    above:
      - "{exchange}"
      - "Аукціон / Auction: {deal.auction}, {deal.date}"
      - "Продавець / Seller: {deal.seller.name} ({deal.seller.code})"
      - "Покупець / Buyer: {deal.buyer.name} ({deal.buyer.code})"
      - "Категорія / Category: {deal.category_name}"
      - "Поставка / Delivery: {deal.delivery_from} – {deal.delivery_to}"
    below:
      - >-
        Загальна вартість / Total value: {value} {deal.currency},
        {if deal.vat_included then "з ПДВ / with VAT" else "без ПДВ / without VAT"}
      - "ПДВ / VAT: {vat} {deal.currency}"
      - "Гарантійний внесок / Deposit: {deposit} {deal.currency}"
      - "Комісійний збір з ПДВ / Commission with VAT: {commission} {deal.currency}"
      - "Підписати до / To be signed by: {deal.certificate_due}"
    in_foreign_currency: "Вартість за офіційним курсом / Value at the official rate of {rate}: {amount} {currency}"

  agreement:
    clause: "11.8"
    sample: yes
    title: Договір купівлі-продажу / Sale and purchase agreement № {deal.id}
    above:
      - "Продавець / Seller: {deal.seller.name} ({deal.seller.code})"
      - "Покупець / Buyer: {deal.buyer.name} ({deal.buyer.code})"
      - Продавець продає, а Покупець купує наведений нижче товар за біржовим свідоцтвом № {deal.id} від {deal.date}.
      - The seller sells and the buyer buys the goods below, under exchange certificate No. {deal.id} of {deal.date}.
      - "Поставка / Delivery: {deal.delivery_from} – {deal.delivery_to}"
    below:
      - >-
        Ціна договору / Price: {price} {deal.currency},
        {if deal.vat_included and deal.agreement_price = deal.value then "з ПДВ / with VAT" else "без ПДВ / without VAT"}
      - "Забезпечення виконання / Performance deposit: {performance_deposit} {deal.currency}"
      - Гарантійний внесок за вирахуванням комісійного збору зараховується в рахунок ціни.
      - The deposit, less the commission, counts towards the price.
    in_foreign_currency: "Ціна за офіційним курсом / Price at the official rate of {rate}: {amount} {currency}"
