import re

from tests.support.auctions import EVE, SALE, TERMS, bid, open_sale
from tests.support.console import served, text_of
from tests.support.hall import opened

MARKUP = "<script>alert(1)</script>\"'{{7*7}}"


async def test_the_room_and_its_stream_show_each_person_what_the_api_would(console, namex):
    await open_sale(namex)
    await bid(namex, "B1", "own", 4, "15100")
    bidder = await console.visitor("B1")
    async with bidder.watching(SALE) as events:
        assert "You are winning 4 lots" in text_of(await anext(events))
        await bid(namex, "B2", "rivals-ref", 8, "15350")
        update = await anext(events)
    assert "winning 2 of your 4 lots" in text_of(update)
    for seen in (update, (await bidder.get(SALE)).text):
        assert "15 350 8 8 Anonymous" in text_of(seen)
        assert not re.search("B2|rivals-ref", seen)

    assert "15 350 8 8 B2 LLC" in await (await console.visitor("AGRO")).reads(SALE)
    assert "15 350" not in await (await console.visitor()).reads(SALE)
    assert (await bidder.get("/auction-orders?t0.member=B2")).status_code == 403
    assert (await bidder.get("/members")).status_code == 403
    assert (await bidder.get("/records/members/B2")).status_code == 403


async def test_a_sealed_bid_makes_no_event_for_a_rival(tmp_path, own_rules):
    bids = own_rules / "namex/2025-05-27/bids.yaml"
    bids.write_text(bids.read_text().replace("others_see: no names", "others_see: nothing"))
    async with opened(tmp_path / "data", "namex", EVE, rules=own_rules) as hall, served(hall) as console:
        await open_sale(hall)
        async with (await console.visitor("B1")).watching(SALE) as events:
            await anext(events)
            await bid(hall, "B2", "sealed", 8, "15350")
            await bid(hall, "B1", "own", 4, "15100")
            update = text_of(await anext(events))
        assert ("Bids are sealed until the close" in update, "15 350" in update) == (True, False)


async def test_a_proposal_is_made_and_amended_by_form_and_its_text_stays_text(console, namex):
    await namex.admit("AGRO", client=True, name=MARKUP)
    client, form = await console.visitor("AGRO"), {**TERMS, "opening_price": "15 000,00", "delivery_basis": MARKUP}

    mistaken = await client.sends("/auctions", {**form, "lots": "", "prolong.step_minutes": "2"})
    assert {(fault["field"], fault["message"]) for fault in mistaken["faults"]} == {
        ("lots", "This is needed."),
        (None, "Prolong: period minutes: This is needed."),
    }
    [fault] = (await client.sends("/auctions", {**form, "commodity": "gold"}))["faults"][:1]
    assert (fault["message"], fault["clause"]) == ("The commodity gold is not admitted to trading.", "Clause 2.13.1")
    assert fault["field"] == "commodity"
    review = await client.sends("/auctions", {**form, "ref": "wheat", "_review": "yes"})
    assert ["Opening price", "15\u00a0000"] in review["details"]
    assert await namex.items(None, "/auctions") == []
    assert (await client.sends("/auctions", {**form, "ref": "wheat"}))["outcome"] == "accepted"

    room = (await client.get(SALE)).text
    amendment = re.search(r'href="([^"]*/amendment[^"]*)"', room)[1].replace("&amp;", "&")
    assert re.search(r'name="lot_size"[^>]* value="100"', (await client.get(amendment)).text)
    for path in (SALE, amendment, "/auctions?date=2026-03-03", "/proposals"):
        markup = (await client.get(path)).text
        assert ("<script>alert" in markup, "&lt;script&gt;alert(1)&lt;/script&gt;&#34;&#39;{{7*7}}" in markup) == (
            False,
            True,
        )


async def test_a_form_that_is_sent_twice_makes_one_bid(console, namex):
    await open_sale(namex)
    bidder, form = await console.visitor("B1"), {"_ref": "one-attempt", "lots": "2", "price": "15 100"}
    assert await bidder.sends(f"{SALE}/bids", form) == await bidder.sends(f"{SALE}/bids", form)
    assert [(each["lots"], each["price"]) for each in await namex.items("staff", f"{SALE}/bids")] == [(2, "15100")]


async def test_staff_admit_a_member_and_see_its_key_once(console, namex):
    staff = await console.visitor("staff")
    await staff.sends("/members", {"code": "NEW", "name": "New LLC", "client": "yes", "resident": "no"})
    issued = await staff.sends("/console/commands/post/v1/keys", {"holder": "NEW", "role": "viewing"})
    namex.keys["NEW"] = dict(issued["details"])["Key"]
    listed = await staff.reads("/members")
    assert re.search(r"NEW New LLC Admitted \S+ Yes No", listed)
    assert namex.keys["NEW"] not in listed

    viewer = await console.visitor("NEW")
    assert "Propose an auction" not in await viewer.reads("/auctions")
    [fault] = (await viewer.sends("/members/{member}/deposits", {"_in.member": "NEW", "amount": "5"}))["faults"]
    assert fault["message"] == "This takes the role staff; your key's is viewing."
