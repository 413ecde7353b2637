import re
from datetime import timedelta

import pytest
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from playwright.async_api import expect

from tests.support.console import served
from tests.support.hall import opened
from venue.signing import Identity

pytestmark = pytest.mark.browser


async def posted(hall, who, path, body):
    response = await hall.post(who, path, body)
    assert response.status_code in (200, 201), response.text


async def confirm(page):
    await page.locator("#review").get_by_role("button", name="Confirm").click()


async def key_file(hall, who, issuer, path):
    identity = Identity.made(
        who, hall.stage.now - timedelta(days=30), hall.stage.now + timedelta(days=90), issuer=issuer
    )
    await posted(hall, who, "/signing-certificates", {"ref": "key", "certificate": identity.pem})
    path.write_bytes(identity.key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()))
    return path


async def test_lots_are_announced_applied_for_and_won_and_the_winner_signs_its_certificate(tmp_path):
    async with opened(tmp_path / "data", "urb", "2026-03-02 10:00") as hall, served(hall) as console:
        await hall.admit("FOREST", "MILL", "YARD")
        for buyer in ("MILL", "YARD"):
            await posted(hall, "staff", f"/members/{buyer}/deposits", {"ref": "money", "amount": "100000"})
        issuer = Identity.made("Authority", hall.stage.now - timedelta(days=30), hall.stage.now + timedelta(days=90))
        await posted(hall, "staff", "/trusted-issuers", {"ref": "issuer", "certificate": issuer.pem})
        own_key, others_key = [await key_file(hall, who, issuer, tmp_path / f"{who}.pem") for who in ("MILL", "YARD")]

        seller = await console.tab("FOREST", "/lot-auctions")
        await seller.get_by_role("link", name="Announce an auction").click()
        await seller.get_by_role("button", name="Add another").click()
        await seller.get_by_label("Side").select_option("sell")
        terms = {"ref": "march", "category": "untreated_timber", "date": "2026-03-10", "from": "10:00", "step": "1 000"}
        terms |= {"region": "Volyn", "delivery_from": "2026-03-15", "delivery_to": "2026-03-31"}
        for row, goods in enumerate(("oak", "pine")):
            lot = {"ref": str(row + 1), "goods": goods, "quantity": "20", "unit_price": "5000", "warehouse": "Yard"}
            terms |= {f"lots.{row}.{name}": value for name, value in lot.items()}
        for name, value in terms.items():
            await seller.locator(f'#sheet [name="{name}"]').fill(value)
        await seller.keyboard.press("Enter")
        await confirm(seller)
        await expect(seller.locator(".toast")).to_contain_text("Accepted")

        auction = "/lot-auctions/FOREST.march"
        buyer = await console.tab("MILL", auction)
        for lot in ("1", "2"):
            await buyer.get_by_label(f"Choose lot {lot}").check()
        await buyer.get_by_role("button", name="Apply for the chosen lots").click()
        await confirm(buyer)
        await expect(buyer.locator("#lot-2")).to_contain_text("Admitted")
        await posted(hall, "YARD", f"{auction}/applications", {"ref": "apply", "lots": ["2"]})

        await hall.at("2026-03-10 10:01")
        for lot in ("#lot-1", "#lot-2"):
            await buyer.locator(lot).get_by_role("button", name="Bid 100").click()
            await confirm(buyer)
            await expect(buyer.locator(lot)).to_contain_text("Leading")
        await hall.at("2026-03-10 10:14:01")
        await posted(hall, "YARD", f"{auction}/bids", {"ref": "late", "lot": "2", "price": "101000"})
        await hall.at("2026-03-10 10:15")
        await expect(buyer.locator("#lot-1")).to_contain_text("Won")
        await expect(buyer.locator("#lot-2")).to_contain_text(re.compile(r"101\s000.*[12]:\d\d\s*Outbid", re.DOTALL))
        assert "YARD" not in await buyer.content()

        await hall.at("2026-03-10 10:20")
        await buyer.get_by_role("link", name="To do 1").click()
        await buyer.get_by_role("link", name="Sign certificate").click()
        async with buyer.expect_download() as download:
            await buyer.get_by_role("link", name="Read it first").click()
        assert (await (await download.value).path()).read_bytes().startswith(b"%PDF-")
        sent = []
        buyer.on("request", lambda request: sent.append(request.post_data_buffer or b""))
        for key, outcome in [(others_key, "#sign-certificate .fault"), (own_key, "#sign-agreement")]:
            await buyer.get_by_label("Your private key").set_input_files(key)
            await expect(buyer.get_by_text("The signature is ready to send.")).to_be_visible()
            await buyer.get_by_role("button", name="Sign the certificate").click()
            await expect(buyer.locator(outcome).first).to_be_visible()
        [deal] = await hall.items("MILL", "/deals")
        assert (deal["status"], [each["signatory"] for each in deal["signatures"]]) == ("awaiting_agreement", ["buyer"])
        assert b"PRIVATE KEY" not in b"".join(sent)


@pytest.mark.parametrize(
    ("market", "book", "price", "orders"),
    [
        ("moex", "/securities/SBER", "299,50", "/security-orders"),
        ("ncc", "/contracts/INDEX", "109 990", "/clearing/orders"),
    ],
)
async def test_an_order_is_placed_seen_in_the_book_and_cancelled(tmp_path, market, book, price, orders):
    async with opened(tmp_path / "data", market, "2026-03-03 11:00") as hall, served(hall) as console:
        await hall.admit("B1")
        await posted(hall, "staff", "/members/B1/deposits", {"ref": "money", "amount": "20000000"})
        await hall.at("2026-03-03 11:01")
        page = await console.tab("B1", book)
        await page.get_by_label("Lots").fill("7")
        await page.keyboard.press("Enter")
        await expect(page.locator("#review")).to_contain_text("Whatever the market offers")
        await page.get_by_role("button", name="Go back").click()

        await page.get_by_label("Price", exact=True).fill(price)
        await page.keyboard.press("Enter")
        await confirm(page)
        rung = page.locator(".ladder tr.mine")
        await expect(rung).to_have_text(
            re.compile(price.replace(",", r"\.").replace(" ", r"\s") + r".*\s7\s+7", re.DOTALL)
        )
        await rung.get_by_role("button").click()
        await expect(page.get_by_role("radio", name="Sell")).to_be_checked()

        await page.get_by_role("button", name="Cancel").click()
        await expect(page.get_by_text("No live orders.")).to_be_visible()
        await expect(rung).to_have_count(0)
        assert [(each["lots"], each["status"]) for each in await hall.items("B1", orders)] == [(7, "cancelled")]
