import re

import pytest
from playwright.async_api import expect

from tests.support.auctions import SALE, bid, open_sale

pytestmark = pytest.mark.browser

PHONE = {"viewport": {"width": 375, "height": 740}}


async def type_bid(page, lots, price):
    await page.get_by_label("Lots").fill(lots)
    await page.get_by_role("textbox", name="Price").fill(price)
    await page.keyboard.press("Enter")
    await expect(page.get_by_role("dialog")).to_contain_text("A bid cannot be withdrawn.")


async def test_two_members_outbid_each_other_and_see_the_extension(console, namex):
    await open_sale(namex, prolong={"step_minutes": 5, "period_minutes": 10})
    first = await console.tab("B1", SALE, timezone_id="America/Los_Angeles")
    second = await console.tab("B2", SALE, **PHONE)

    await type_bid(first, "6", "15 100,00")
    await first.get_by_role("button", name="Confirm").dblclick()
    await expect(first.locator(".standing")).to_have_text("You are winning 6 lots.")
    await expect(second.locator("#bid-1")).to_contain_text("Anonymous")

    await type_bid(second, "10", "15 120")
    await second.keyboard.press("Enter")
    price = second.locator(".field", has=second.get_by_role("textbox", name="Price"))
    await expect(price).to_contain_text("The price must be a multiple of the price step, 50. Clause 3.4.9")
    await expect(price.locator("input")).to_be_focused()
    await type_bid(second, "10", "99 000")
    await second.keyboard.press("Escape")

    await namex.at("2026-03-03 11:26")
    await type_bid(second, "10", "15 150")
    await second.keyboard.press("Enter")
    await expect(first.locator(".standing")).to_contain_text("You are outbid.")
    for page in (first, second):
        await expect(page.locator(".timer")).to_contain_text("Extended from 11:30:00 Closes at 11:35:00")
        await expect(page.locator(".timer .countdown")).to_have_text(re.compile(r"^[678]:\d\d$"))
    await expect(first.locator(".clock")).to_have_text(re.compile(r"11:2\d:\d\d Europe/Moscow"))
    assert await second.evaluate("document.documentElement.scrollWidth <= innerWidth")

    await type_bid(first, "6", "15200")
    await first.keyboard.press("Enter")
    await expect(second.locator(".standing")).to_contain_text("winning 4 of your 10 lots")
    await namex.at("2026-03-03 11:35")
    await expect(first.locator(".standing")).to_have_text("You won 6 of the 10 lots.")
    await expect(first.locator(".ticket")).to_be_hidden()
    assert [each["price"] for each in await namex.items("staff", f"{SALE}/bids")] == ["15100", "15150", "15200"]


async def test_a_lost_answer_makes_one_bid_and_a_dropped_page_catches_up(console, namex):
    await open_sale(namex)
    page = await console.tab("B1", SALE)

    async def lose_the_answer(route):
        await route.fetch()
        await route.abort()

    await type_bid(page, "4", "15100")
    await page.route("**/bids", lose_the_answer, times=1)
    await page.keyboard.press("Enter")
    await expect(page.locator(".outcome")).to_contain_text("No answer came")
    await expect(page.locator(".standing")).to_have_text("You are winning 4 lots.")
    await page.get_by_role("button", name="Review the bid").click()
    await expect(page.locator(".outcome")).to_contain_text("Accepted")
    assert len(await namex.items("staff", f"{SALE}/bids")) == 1

    await page.context.set_offline(True)
    await expect(page.get_by_text("The connection has dropped")).to_be_visible()
    await bid(namex, "B2", "meanwhile", 10, "15500")
    await page.context.set_offline(False)
    await expect(page.locator(".standing")).to_contain_text("You are outbid.")
    await expect(page.get_by_text("The connection has dropped")).to_be_hidden()
