import asyncio
import hashlib
from io import BytesIO

from pypdf import PdfReader

from tests.support.hall import clauses, opened
from tests.support.lots import DEAL, IBAN, SALE, START, accepted, fund, lot, terms, win_sale

SCAN = b"%PDF-1.4 a scan"


def text_of(response):
    assert response.headers["content-type"] == "application/pdf", response.text
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(response.content)).pages).split())


async def uploaded(hall, who, content=SCAN):
    response = await hall.request("POST", who, "/uploads", content=content)
    assert response.status_code == 201, response.text
    return response.json()["sha256"]


async def test_an_auction_of_500_lots_closes_each_on_its_own_clock(urb):
    await urb.admit("FOREST")
    await fund(urb, "500000", "MILL", "SAW")
    refs = [f"L{number}" for number in range(1, 501)]
    await accepted(urb, "FOREST", "/lot-auctions", terms(lots=[lot(ref) for ref in refs]))
    for buyer in ("MILL", "SAW"):
        await accepted(urb, buyer, f"{SALE}/applications", {"ref": "all", "lots": refs})

    for at, buyer, lots, price in (
        ("10:01", "MILL", refs[:490], "20000"),
        ("10:14", "SAW", refs[:100], "20500"),
        ("10:16", "MILL", refs[:10], "21000"),
    ):
        await urb.at(f"2026-05-12 {at}")
        answers = await urb.post(
            buyer, f"{SALE}/bids/bulk", [{"ref": f"{at}.{ref}", "lot": ref, "price": price} for ref in lots]
        )
        assert {answer["outcome"] for answer in answers.json()} == {"accepted"}
    await urb.at("2026-05-12 10:18:30")
    statuses = [each["status"] for each in await urb.items(None, f"{SALE}/lots", limit=500)]
    assert statuses == ["open"] * 10 + ["accomplished"] * 480 + ["failed"] * 10

    await urb.at("2026-05-12 11:00")
    deals = {deal["buyer"]["code"]: (len(deal["lots"]), deal["value"]) for deal in await urb.items("FOREST", "/deals")}
    assert deals == {"MILL": (400, "8010000"), "SAW": (90, "1845000")}
    assert [hold["amount"] for hold in await urb.items("SAW", "/holds")] == ["71550"]
    certificate = text_of(await urb.get("MILL", f"{DEAL}/certificate.pdf"))
    assert "L490" in certificate and "8 010 000.00 UAH" in certificate


async def test_applications_at_the_same_moment_cannot_block_the_same_money(tmp_path, database_url):
    async with opened(tmp_path, "urb", START, database_url=database_url) as urb:
        await urb.admit("FOREST")
        await fund(urb, "2500", "MILL")
        await asyncio.gather(*(accepted(urb, "FOREST", "/lot-auctions", terms(ref=f"s{n}")) for n in range(8)))
        applications = [
            urb.post("MILL", f"/lot-auctions/FOREST.s{n}/applications", {"ref": "a", "lots": ["a"]}) for n in range(8)
        ]
        refused = [response for response in await asyncio.gather(*applications) if response.status_code != 201]
        assert [clauses(response) for response in refused] == [["6.13"]] * 6
        assert [(each["total"], each["blocked"]) for each in await urb.items("MILL", "/balances")] == [("2500", "2000")]
        await urb.at("2026-05-04 11:00")


async def test_rivals_see_prices_but_not_each_other(urb):
    await urb.admit("FOREST")
    await fund(urb, "1000", "MILL", "SAW")
    await accepted(urb, "FOREST", "/lot-auctions", terms())
    for buyer in ("MILL", "SAW"):
        await accepted(urb, buyer, f"{SALE}/applications", {"ref": "apply", "lots": ["a"]})
    await urb.at("2026-05-12 10:01")
    await accepted(urb, "MILL", f"{SALE}/bids", {"ref": "bid", "lot": "a", "price": "21000"})

    for reader, leader in (("MILL", "MILL"), ("SAW", None), ("FOREST", None), ("auditor", "MILL")):
        (shown,) = await urb.items(reader, f"{SALE}/room")
        (bid,) = await urb.items(reader, f"{SALE}/bids")
        assert (shown["price"], shown["next_price"], shown["leader"], bid["member"]) == (
            "21000",
            "21500",
            leader,
            leader,
        )
        assert shown["applied_for"] == ([reader] if reader in ("MILL", "SAW") else [])
    assert (await urb.get("FOREST", f"{SALE}/applicants")).status_code == 403
    assert (await urb.get("SAW", "/lot-applications", member="MILL")).status_code == 403
    seen = [
        await urb.post("SAW", f"{SALE}/bids", {"ref": "low", "lot": "a", "price": "20000"}),
        await urb.get("SAW", "/lot-applications"),
    ]
    posing = await urb.post("SAW", "/remittances", {"ref": "out", "client": "MILL", "amount": "5000"})
    assert clauses(posing) == ["3.2"]

    await urb.at("2026-05-12 11:00")
    seen += [await urb.get(None, path) for path in (SALE, f"{SALE}/lots", "/notices", "/average-prices")]
    seen += [await urb.get("SAW", path) for path in ("/deals", "/inbox", "/processing-fees", "/deposit-accounts")]
    assert not [response.url for response in seen if "MILL" in response.text or response.status_code > 422]
    assert (await urb.items(None, "/average-prices", quarter="2026-Q2"))[0]["price"] == "2100"
    for path in (DEAL, f"{DEAL}/certificate.pdf", f"{DEAL}/agreement.pdf"):
        assert (await urb.get("SAW", path)).status_code == 404
    assert (await urb.post("SAW", f"{DEAL}/certificate/signatures", {"ref": "s"})).status_code == 404


async def test_the_initiator_of_a_purchase_sees_its_applicants_once_applications_close(urb):
    await urb.admit("FOREST", "GROVE")
    await fund(urb, "1000", "MILL")
    await accepted(urb, "MILL", "/lot-auctions", terms(side="buy"))
    purchase = "/lot-auctions/MILL.may"
    for seller in ("FOREST", "GROVE"):
        await accepted(urb, seller, f"{purchase}/applications", {"ref": "apply", "lots": ["a"]})
    assert (await urb.get("MILL", f"{purchase}/applicants")).status_code == 403
    await urb.at("2026-05-11 12:01")
    assert [each["name"] for each in await urb.items("MILL", f"{purchase}/applicants")] == ["FOREST LLC", "GROVE LLC"]
    assert (await urb.get("GROVE", f"{purchase}/applicants")).status_code == 403
    await accepted(urb, "MILL", f"{purchase}/approved-sellers", {"ref": "list", "sellers": ["FOREST", "GROVE"]})
    await urb.at("2026-05-11 16:01")
    assert [notice["topic"] for notice in await urb.items("GROVE", "/inbox")] == ["admitted"]
    await accepted(urb, "MILL", f"{purchase}/withdrawal", {"ref": "off"})
    assert await urb.items("MILL", "/holds") == []


async def test_a_non_resident_accepts_a_certificate_in_cyrillic_and_uploads_its_agreement(urb):
    await urb.admit("FOREST", name="ДП «Ліси Ґорґан» {nb} <b>Їжак</b>")
    await fund(urb, "1000", "MILL", name="Tartak Łódź 木", resident=False)
    await win_sale(urb, category="timber_products", lots=[lot("a", goods="boards")])
    assert "EUR" not in text_of(await urb.get("MILL", f"{DEAL}/certificate.pdf"))
    rate = {"date": "2026-05-12", "currency": "EUR"}
    await accepted(urb, "staff", "/official-rates", {"ref": "late", **rate, "rate": "50"})
    await urb.at("2026-05-12 11:10")

    certificate = await urb.get("MILL", f"{DEAL}/certificate.pdf")
    for words in (
        "Біржове свідоцтво",
        "ДП «Ліси Ґорґан» {nb} <b>Їжак</b>",
        "Łódź \N{REPLACEMENT CHARACTER}",
        "Нижній склад",
        "21 000.00 UAH",
        "420 EUR",
    ):
        assert words in text_of(certificate)
    assert "17 500.00 UAH, без ПДВ" in text_of(await urb.get("FOREST", f"{DEAL}/agreement.pdf"))
    assert (await urb.get("auditor", f"{DEAL}/certificate.pdf")).content == certificate.content
    history = await urb.stage.client.get_workflow_handle("urb/deal/FOREST.may:1").fetch_history()
    assert "file_deal_paper" in history.to_json()

    await accepted(urb, "MILL", f"{DEAL}/certificate/signatures", {"ref": "accept"})
    await accepted(urb, "staff", "/official-rates", {"ref": "corrected", **rate, "rate": "35"})
    await urb.at("2026-05-12 11:20")
    assert (await urb.get("MILL", f"{DEAL}/certificate.pdf")).content == certificate.content
    assert "500 EUR" in text_of(await urb.get("MILL", f"{DEAL}/agreement.pdf"))
    signing = {"ref": "scan", "scan": await uploaded(urb, "FOREST")}
    assert "no file" in (await urb.post("MILL", f"{DEAL}/agreement/signatures", signing)).json()["detail"]
    assert (await urb.get("MILL", f"/uploads/{signing['scan']}")).status_code == 404
    await uploaded(urb, "MILL")
    assert (await accepted(urb, "MILL", f"{DEAL}/agreement/signatures", signing))["status"] == "registered"
    assert (await urb.get("FOREST", f"{DEAL}/scan")).content == SCAN
    signatures = (await urb.get("FOREST", DEAL)).json()["signatures"]
    assert [each["document"] for each in signatures] == [
        hashlib.sha256(each).hexdigest() for each in (certificate.content, SCAN)
    ]


async def test_a_broker_brings_a_client_whose_money_comes_and_goes_by_its_own_account(urb):
    await urb.admit("BROKER", "RIVAL")
    await accepted(urb, "staff", "/deposit-accounts", {"ref": "a", "member": "BROKER", "bank_account": "UA00001"})
    documents = dict.fromkeys(("accession", "public_agreement", "bank_certificate"), await uploaded(urb, "BROKER"))
    filing = {"ref": "saw", "code": "SAW", "name": "ФОП Пилка", "broker": "BROKER", "bank_account": IBAN}
    await accepted(urb, "BROKER", "/accreditations", {**filing, "documents": documents})
    assert (await urb.get("RIVAL", "/accreditations/SAW")).status_code == 404
    await accepted(urb, "staff", "/accreditations/SAW/document-requests", {"ref": "ask", "wanted": "The charter"})
    charter = {"charter": await uploaded(urb, "BROKER", b"\xff\xd8\xff a photograph")}
    await accepted(urb, "BROKER", "/accreditations/SAW/documents", {"ref": "more", "documents": charter})
    assert (await urb.get("staff", f"/uploads/{charter['charter']}")).headers["content-type"] == "image/jpeg"
    await accepted(urb, "staff", "/accreditations/SAW/grant", {"ref": "yes"})
    await accepted(urb, "staff", "/accreditations/SAW/originals", {"ref": "post"})
    await urb.at("2026-05-04 11:00")
    urb.issue("SAW", "viewing")

    (account,) = await urb.items("SAW", "/deposit-accounts")
    payment = {"ref": "bank-1", "amount": "900", "bank_account": IBAN, "purpose": f"#{account['number']}# Внесок"}
    for _ in range(2):
        await accepted(urb, "staff", "/bank-payments", payment)
    order = await accepted(urb, "BROKER", "/remittances", {"ref": "out", "client": "SAW", "amount": "400"})
    assert order["bank_account"] == IBAN
    accounts = await urb.items("BROKER", "/deposit-accounts")
    assert [(each["member"], each["total"], each["blocked"]) for each in accounts] == [
        ("BROKER", "0", "0"),
        ("SAW", "900", "400"),
    ]
    await accepted(urb, "staff", "/remittances/BROKER.out/confirmation", {"ref": "paid"})
    assert [each["amount"] for each in await urb.items("BROKER", "/deposit-accounts/SAW/postings")] == ["900", "-400"]
    assert (await urb.get("RIVAL", "/deposit-accounts/SAW/postings")).status_code == 404
    for path in ("/deposit-accounts", "/bank-payments", "/remittances", "/accreditations"):
        assert await urb.items("RIVAL", path) == []


async def test_the_board_withholds_a_lapsed_deposit_and_suspends_until_the_fee_is_paid(urb):
    await urb.admit("FOREST")
    await fund(urb, "1000", "MILL")
    await win_sale(urb)
    await urb.at("2026-06-11 10:00")
    disposal = {"ref": "board", "to_seller": "790", "resolution": "No. 4"}
    assert (await urb.post("FOREST", f"{DEAL}/deposit-disposal", disposal)).status_code == 403
    await accepted(urb, "staff", f"{DEAL}/deposit-disposal", disposal)
    assert [each["total"] for each in await urb.items("FOREST", "/balances")] == ["790"]
    assert [each["clause"] for each in await urb.items("MILL", "/violations")] == ["11.5", "9.4"]
    ban = {"ref": "ban", "violation": 2, "scope": "all_auctions", "resolution": "No. 5"}
    await accepted(urb, "staff", "/members/MILL/bans", ban)
    for path in ("/violations", "/bans", "/member-invoices"):
        assert await urb.items("FOREST", path) == []
    await accepted(urb, "staff", "/members/MILL/invoice-payments", {"ref": "paid", "invoice": 1, "amount": "300"})
    await urb.at("2026-06-11 11:00")
    assert [each["status"] for each in await urb.items("MILL", "/bans")] == ["lapsed"]


async def test_staff_and_members_can_undo_and_correct_through_the_api(urb):
    await urb.admit("FOREST")
    await fund(urb, "3000", "MILL")
    await accepted(urb, "staff", "/deposit-accounts", {"ref": "a", "member": "MILL", "bank_account": IBAN})
    await win_sale(urb)
    await accepted(
        urb,
        "FOREST",
        "/lot-auctions",
        terms(ref="next", date="2026-05-20", agent="sample_agent", lots=[lot("a"), lot("b")]),
    )
    later, board = "/lot-auctions/FOREST.next", {"resolution": "No. 1"}
    steps = [
        ("MILL", f"{later}/applications", {"lots": ["a", "b"]}, {"lots": ["a", "b"]}),
        ("MILL", f"{later}/applications/withdrawal", {"lots": ["a"]}, {"lots": ["b"]}),
        ("staff", f"{later}/unpaid-fees", {"members": ["MILL"]}, {"status": "scheduled"}),
        ("staff", f"{later}/cancellation", {"reason": "No buyers"}, {"status": "declined"}),
        ("staff", "/bank-payments", {"amount": "5", "bank_account": IBAN}, {"id": "r4", "status": "unmatched"}),
        ("staff", "/bank-payments/r4/assignment", {"member": "MILL"}, {"status": "credited"}),
        ("MILL", "/remittances", {"amount": "2005"}, {"id": "MILL.r6"}),
        ("staff", "/remittances/MILL.r6/rejection", {"reason": "Closed"}, {"status": "rejected"}),
        ("staff", "/members/MILL/violations", {"clause": "14.4", "description": "A virus"}, {"number": 1}),
        ("staff", "/members/MILL/bans", {"violation": 1, "scope": "all_sales", "months": 1, **board}, {"number": 1}),
        ("staff", "/members/MILL/bans/lifting", {"ban": 1, **board}, {"status": "lifted"}),
        ("staff", f"{DEAL}/agreement/on-paper", board, {"blocked": "790"}),
    ]
    delay = {"date": "2026-05-21", "from": "12:00"}
    moved = await accepted(urb, "staff", f"{later}/postponement", {"ref": "later", "reason": "No power", **delay})
    assert moved["opens_at"] == "2026-05-21T09:00:00Z"
    for number, (who, path, body, expected) in enumerate(steps):
        assert (await accepted(urb, who, path, {"ref": f"r{number}", **body})).items() >= expected.items(), path
    assert (await urb.get("MILL", DEAL)).json()["on_paper"]
    penalty = {"ref": "p", "violation": 1, "amount": "5", **board}
    assert clauses(await urb.post("staff", "/members/MILL/penalties", penalty)) == ["15.1.2"]
    await urb.at("2026-05-12 12:00")


async def test_a_market_without_bank_payments_keeps_rates_but_no_deposit_accounts(namex):
    await namex.admit("B1")
    await accepted(
        namex, "staff", "/official-rates", {"ref": "r", "date": "2026-03-02", "currency": "USD", "rate": "80"}
    )
    refusal = await namex.post("staff", "/deposit-accounts", {"ref": "a", "member": "B1", "bank_account": IBAN})
    assert refusal.json()["detail"] == "This market has no deposit accounts."


async def test_bad_input_names_its_cause(urb):
    await urb.admit("FOREST")
    huge = "9" * 15
    for number, (changes, words) in enumerate(
        [
            ({"lots": [lot("a"), lot("a")]}, "two lots are named 'a'"),
            ({"lots": [lot(str(n)) for n in range(1001)]}, "1000"),
            ({"lots": [lot("a", quantity="0.000000001")]}, "needs a quantity and a value"),
            ({"lots": [lot(str(n), goods="teak") for n in range(999)] + [lot("z", quantity="0")]}, "Lot z"),
            ({"side": "buy", "lots": [lot("a", quantity=huge, unit_price=huge)]}, "need a deposit"),
            ({"date": "1971-01-01", "repeats": "NO.such"}, "closed on"),
            ({"date": "2199-12-31", "delivery_from": "2199-12-31", "delivery_to": "1971-01-01"}, "Delivery"),
            ({"client": "NOBODY"}, "cannot act for NOBODY"),
        ]
    ):
        response = await urb.post("FOREST", "/lot-auctions", terms(ref=f"bad{number}", **changes))
        assert (response.status_code, words in response.json()["detail"]) == (422, True), response.text[:500]
    assert "PDF" in (await urb.request("POST", "FOREST", "/uploads", content=b"<script>")).json()["detail"]
    assert (
        await urb.post("FOREST", "/lot-auctions/FOREST.bad2/bids", {"ref": "a", "lot": "a", "price": "1"})
    ).status_code == 404
    assert await urb.items(None, "/lot-auctions") == []
