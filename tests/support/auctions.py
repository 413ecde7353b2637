"""A sale of wheat on Tuesday 3 March 2026, for tests to vary."""

TERMS = {
    "commodity": "wheat",
    "side": "sell",
    "date": "2026-03-03",
    "from": "11:00",
    "to": "11:30",
    "lots": 10,
    "lot_size": "100",
    "opening_price": "15000",
    "price_step": "50",
    "delivery_basis": "Novorossiysk",
    "delivery_terms": "Within 30 days",
}
EVE = "2026-03-02 10:00"
SALE = "/auctions/AGRO.wheat"


async def propose_sale(hall, **changes):
    await hall.admit("AGRO", client=True)
    await hall.admit("B1", "B2")
    response = await hall.post("AGRO", "/auctions", {"ref": "wheat", **TERMS, **changes})
    assert response.status_code == 201, response.text


async def open_sale(hall, **changes):
    await propose_sale(hall, **changes)
    await hall.at("2026-03-03 11:01")


async def bid(hall, who, ref, lots, price, **more):
    return await hall.post(who, f"{SALE}/bids", {"ref": ref, "lots": lots, "price": price, **more})
