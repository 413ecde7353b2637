import logging

from tests.support.auctions import SALE, bid, open_sale
from tests.support.hall import clauses


async def test_staff_issue_and_revoke_a_key_that_is_stored_only_as_a_hash(namex, caplog):
    caplog.set_level(logging.INFO)
    await namex.admit("B1")
    issued = (await namex.post("staff", "/v1/keys", {"holder": "B1", "role": "viewing"})).json()
    namex.keys["new"] = issued["key"]
    assert (await namex.get("new", "/v1/me")).json() == {"name": "B1", "role": "viewing", "key_id": issued["id"]}

    listed = await namex.get("auditor", "/v1/keys", holder="B1")
    assert issued["id"] in listed.text
    first = (await namex.get("auditor", "/v1/keys", holder="B1", limit=1, newest_first=True)).json()
    rest = await namex.items("auditor", "/v1/keys", holder="B1", after=first["next"], newest_first=True)
    assert [key["role"] for key in first["items"] + rest] == ["viewing", "trading"]
    stored = b"".join(path.read_bytes() for path in namex.venue.settings.data.glob("tradehall.db*"))
    assert issued["key"] not in listed.text + caplog.text
    assert issued["key"].encode() not in stored

    assert (await namex.request("DELETE", "staff", f"/v1/keys/{issued['id']}")).json()["revoked_by"] == "staff"
    assert (await namex.get("new", "/v1/me")).status_code == 401
    assert (await namex.post("staff", "/v1/keys", {"holder": "NOBODY", "role": "trading"})).status_code == 404


async def test_a_suspended_member_is_refused_until_it_is_reinstated(namex):
    await open_sale(namex)
    decision = {"ref": "board-1", "reason": "Unpaid fee"}
    assert (await namex.post("staff", "/members/B1/suspension", decision)).status_code == 200
    assert clauses(await bid(namex, "B1", "a", 1, "15000")) == ["3.3.10"]
    assert (await namex.get("B1", "/members/B1")).json()["reason"] == "Unpaid fee"

    # New particulars do not lift a suspension.
    await namex.post("staff", "/members", {"ref": "rename", "code": "B1", "name": "Мельница № 1"})
    assert clauses(await bid(namex, "B1", "b", 1, "15000")) == ["3.3.10"]

    await namex.post("staff", "/members/B1/reinstatement", {"ref": "board-2", "reason": "Paid"})
    assert (await bid(namex, "B1", "c", 1, "15000")).status_code == 201
    assert [order["full"]["member_name"] for order in await namex.items("B1", f"{SALE}/bids")] == ["Мельница № 1"]


async def test_money_that_was_paid_in_can_be_paid_out_once(namex):
    await namex.admit("B1", "B2")
    assert (await namex.post("staff", "/members/B1/deposits", {"ref": "in", "amount": "100.10"})).status_code == 201
    assert (await namex.post("staff", "/members/B1/pay-outs", {"ref": "out", "amount": "60"})).status_code == 201
    assert clauses(await namex.post("staff", "/members/B1/pay-outs", {"ref": "more", "amount": "60"})) == ["system"]

    assert [(each["asset"], each["total"]) for each in await namex.items("B1", "/balances")] == [("RUB", "40.1")]
    assert [each["amount"] for each in await namex.items("B1", "/postings")] == ["100.1", "-60"]
    assert await namex.items("B2", "/postings") == []
