import re

from tests.support.auctions import SALE, TERMS, bid, open_sale
from tests.support.console import served, text_of
from tests.support.hall import opened

PDF = b"%PDF-1.4 a scan"


async def test_proposals_are_uploaded_and_a_member_downloads_only_its_own_extract(console, namex):
    await open_sale(namex)
    client, bidder = await console.visitor("AGRO"), await console.visitor("B1")
    terms = {**TERMS, "date": "2026-03-10"}
    sheet = f"ref,{','.join(terms)}\nuploaded,{','.join(map(str, terms.values()))}\n".encode()
    assert (await client.sends("/proposal-files", {}))["faults"][0]["message"] == "Choose a file."
    assert (await client.sends("/proposal-files", {}, files={"file": ("march.csv", sheet)}))["outcome"] == "accepted"
    assert "AGRO.uploaded" in await client.reads("/proposals")

    for who in ("B1", "B2"):
        await bid(namex, who, f"ref-of-{who}", 5, "15100")
    await namex.at("2026-03-05 12:00")
    assert "Accomplished" in await bidder.reads(SALE)
    link = re.search(r'href="([^"]*/orders-[^"]*format=csv)"', (await bidder.get("/extracts")).text)[1]
    extract = await bidder.get(link.replace("&amp;", "&"))
    assert extract.headers["content-disposition"] == 'attachment; filename="orders-2026-03-03.csv"'
    assert ("B1 LLC" in extract.text, "B2 LLC" in extract.text) == (True, False)
    assert (await bidder.get(link.replace("&amp;", "&").replace("member=B1", "member=B2"))).status_code == 403


async def test_staff_file_an_accreditation_with_its_documents_and_find_it_among_their_duties(tmp_path):
    async with opened(tmp_path / "data", "urb", "2026-03-02 10:00") as hall, served(hall) as console:
        staff, form = (
            await console.visitor("staff"),
            {"code": "MILL", "name": "Mill", "bank_account": "UA21 3223", "resident": "no"},
        )
        [fault] = (await staff.sends("/accreditations", form, files={"documents": ("a.html", b"<p>")}))["faults"]
        assert (fault["field"], "a PDF, PNG or JPEG" in fault["message"]) == ("documents", True)

        names = ("accession", "public_agreement")
        files = [("documents", (f"{name}.pdf", PDF + name.encode())) for name in names]
        reply = await staff.sends("/accreditations", form, files=files)
        assert reply["outcome"] == "accepted", reply
        duties = (await staff.get("/duties")).text
        file = await staff.reads(re.search(r'href="([^"]*/accreditations/MILL)"', duties)[1])
        assert all(words in file for words in ("Under review", "Grant accreditation"))
        link = re.search(r'href="([^"]*/files/uploads/\w+)"', (await staff.get("/records/accreditations/MILL")).text)[1]
        assert (await staff.get(link)).content.startswith(PDF)


async def test_a_halt_shows_in_the_book_and_refuses_orders(tmp_path):
    async with opened(tmp_path / "data", "moex", "2026-03-03 11:00") as hall, served(hall) as console:
        await hall.admit("B1")
        staff, member = await console.visitor("staff"), await console.visitor("B1")
        await staff.sends("/members/B1/deposits", {"amount": "1 000 000"})
        async with member.watching("/securities/SBER") as events:
            await anext(events)
            await staff.sends("/halts", {"instrument": "SBER", "reason": "News is pending"})
            assert "SBER Halted" in text_of(await anext(events))
        order = {"side": "buy", "lots": "1", "price": "300", "balance": "kill_balance", "mode": "main-t-plus"}
        assert (await member.sends("/securities/SBER/orders", order))["outcome"] == "refused"
        await staff.sends("/resumptions", {"instrument": "SBER", "reason": "It is out"})
        assert "Killed." in (await member.sends("/securities/SBER/orders", order))["message"]
        assert "/clearing/" not in (await member.get("/commands")).text


async def test_once_a_placement_closes_its_offeror_sees_the_bids_and_a_rival_none(tmp_path):
    async with opened(tmp_path / "data", "moex", "2026-03-03 09:30") as hall, served(hall) as console:
        await hall.admit("ISSUER", "B1", "B2")
        staff, issuer, bidder, rival = [await console.visitor(who) for who in ("staff", "ISSUER", "B1", "B2")]
        await staff.sends("/members/B1/deposits", {"amount": "1 000 000"})
        terms = {"instrument": "OFZ26240", "lots": "100", "date": "2026-03-03", "from": "10:00", "to": "10:30"}
        await staff.sends("/placements", {"ref": "issue", "seller": "ISSUER", **terms})
        await hall.at("2026-03-03 10:01")
        assert (await bidder.sends("/offerings/issue/bids", {"lots": "7", "price": "98,75"}))["outcome"] == "accepted"
        await hall.at("2026-03-03 10:31")
        assert re.search(r"Set the cut-off .* 7 98\.75", await issuer.reads("/offerings/issue"))
        assert "98.75" not in await rival.reads("/offerings/issue")


async def test_a_settlement_price_leads_to_a_call_that_only_its_member_and_staff_see(tmp_path):
    async with opened(tmp_path / "data", "ncc", "2026-03-03 11:00") as hall, served(hall) as console:
        await hall.admit("LONG", "SHORT")
        staff, long, short = [await console.visitor(who) for who in ("staff", "LONG", "SHORT")]
        for code, member, side in (("LONG", long, "buy"), ("SHORT", short, "sell")):
            await staff.sends(f"/members/{code}/deposits", {"amount": "13 000"})
            await hall.stage.settle()
            await member.sends(
                "/clearing/orders", {"instrument": "INDEX", "side": side, "lots": "1", "price": "110 000"}
            )
        await staff.sends("/clearing/settlement-prices", {"instrument": "INDEX", "price": "106 500"})
        assert ("106 500" in await staff.reads("/clearings"), "106 500" in await long.reads("/clearings")) == (
            True,
            False,
        )

        await hall.at("2026-03-03 14:06")
        assert re.search(r"Open calls .* LONG 2 5\d\d .* 18:05:00 .*Extend", await staff.reads("/margin-calls"))
        assert "18:05:00" in await long.reads("/duties")
        assert "18:05" not in await short.reads("/margin-calls") + await short.reads("/duties")
        assert "/securities/" not in (await long.get("/commands")).text

        await hall.at("2026-03-03 18:10")
        steps = re.search(r'href="([^"]*/close-outs/[^"]*)"', (await long.get("/margin-calls")).text)[1]
        assert "At Step Clause" in await long.reads(steps)


async def test_no_address_or_form_makes_the_console_fail(console, namex):
    await open_sale(namex)
    staff, bidder = await console.visitor("staff"), await console.visitor("B1")
    addresses = [
        *("/auctions?date=0001-01-01", f"{SALE}?session={10**30}", "/auctions/%00", "/inbox?t0.after=%FF"),
        *("/records/", "/records/%2E%2E/%2E%2E/keys", "/records/securities/SBER/stream", "/files/balances", "/story"),
        *("/story?subject=%00", "/rules?edition=0", "/securities/SBER", "/contracts", "/lot-auctions/x?part=-1"),
        *("/console/static/..%2Fpages.py", "/console/commands/post/v1/markets", "/console/commands/get/v1/me"),
        f"/console/commands/post/v1/markets/namex{SALE}/bids/bulk",
    ]
    assert {path: code for path in addresses if not 400 <= (code := (await staff.get(path)).status_code) < 500} == {}
    for junk in ("\0", "9" * 400, "-0", "<i>" * 2000, "1\n2", "%ED%A0%80"):
        for path in (f"{SALE}/bids", "/auctions", "/auctions/{auction}/bids"):
            inputs = dict.fromkeys(("lots", "price", "ref", "date", "from", "joint", "_in.auction"), junk)
            assert (await bidder.sends(path, inputs))["outcome"] == "refused"
