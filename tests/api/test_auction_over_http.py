import asyncio
import json

from temporalio.client import WorkflowExecutionStatus

from tests.support.auctions import SALE, TERMS, bid, open_sale, propose_sale
from tests.support.hall import clauses

WORKFLOW = "namex/auction/AGRO.wheat"


async def test_a_sale_runs_from_proposal_to_both_registers(namex):
    await propose_sale(namex, prolong={"step_minutes": 2, "period_minutes": 10})
    listed = await namex.items(None, "/consolidated-list", date="2026-03-03")
    assert [(each["id"], each["from"], each["status"]) for each in listed] == [("AGRO.wheat", "11:00:00", "scheduled")]

    await namex.at("2026-03-03 11:01")
    assert (await bid(namex, "B1", "a", 8, "15000")).status_code == 201
    await namex.at("2026-03-03 11:28")
    late = await bid(namex, "B2", "b", 4, "15100")
    assert late.json()["result"] == {"order": "AGRO.wheat:1:2", "closes_at": "2026-03-03T08:32:00Z"}
    await namex.at("2026-03-03 12:00")

    key_id = (await namex.get("B1", "/v1/me")).json()["key_id"]
    (order,) = await namex.items("B1", "/registers/orders")
    assert order["filed_at"].startswith("2026-03-03T08:0")
    assert (
        order.items()
        >= {
            "exchange": "National Mercantile Exchange, Joint-Stock Company",
            "auction_side": "sell",
            "client": "AGRO",
            "client_name": "AGRO LLC",
            "member": "B1",
            "member_name": "B1 LLC",
            "key_id": key_id,
            "type": "direct",
            "session": 1,
            "id": "AGRO.wheat:1:1",
            "ended_at": "2026-03-03T08:32:00Z",
            "side": "buy",
            "commodity_name": "Wheat",
            "quantity": "800",
            "balance_lots": 2,
            "price": "15000",
            "value": "12000000",
            "status": "partially_executed",
            "annulment_reason": "not among the best orders",
            "counterparty": "AGRO",
            "counterparty_name": "AGRO LLC",
            "currency": "RUB",
        }.items()
    )
    (agreement,) = await namex.items("B1", "/registers/agreements")
    assert (
        agreement.items()
        >= {
            "id": "AGRO.wheat:1:A2",
            "session": 1,
            "auction_side": "sell",
            "date": "2026-03-03",
            "registered_at": "2026-03-03T08:32:00Z",
            "side": "buy",
            "member_name": "B1 LLC",
            "key_id": key_id,
            "delivery_basis": "Novorossiysk",
            "delivery_terms": "Within 30 days",
            "order": "AGRO.wheat:1:1",
            "quantity": "600",
            "price": "15000",
            "value": "9000000",
            "fee": "9000",
            "counterparty": "AGRO",
            "currency": "RUB",
            "rate": "1",
        }.items()
    )
    assert [each["counterparty"] for each in await namex.items("AGRO", "/registers/agreements")] == ["B2", "B1"]


async def test_the_history_has_the_agreements_and_a_summary_on_every_timer_and_activity(namex):
    await open_sale(namex)
    await bid(namex, "B1", "a", 8, "15000")
    await bid(namex, "B2", "b", 4, "15100")
    await namex.at("2026-03-03 12:00")

    workflow = namex.stage.client.get_workflow_handle(WORKFLOW)
    outcome = await workflow.result()
    assert [(each["buyer"], each["lots"]) for each in outcome["last_event"]["result"]["agreements"]] == [
        ("B2", 4),
        ("B1", 6),
    ]
    events = (await workflow.fetch_history()).events
    summaries = [
        json.loads(event.user_metadata.summary.data)
        for event in events
        if event.HasField("timer_started_event_attributes")
        or event.HasField("activity_task_scheduled_event_attributes")
    ]
    assert "The mini-session closes at 2026-03-03 11:30:00 MSK" in summaries
    assert "From AGRO, ref 'wheat'" in summaries
    recorded = b"".join(event.SerializeToString() for event in events)
    assert not any(key.encode() in recorded for key in namex.keys.values())


async def test_a_refusal_names_every_clause_with_the_values_compared(namex):
    await open_sale(namex)
    response = await bid(namex, "B1", "a", 11, "14975")

    assert response.headers["content-type"] == "application/problem+json"
    assert clauses(response) == ["3.4.6", "3.4.9", "3.5.3"]
    problem = response.json()
    assert (problem["type"], problem["status"], problem["ref"]) == ("urn:tradehall:problem:refused", 422, "a")
    assert problem["breaches"][0]["values"] == {
        "live_lots": "0",
        "replaced_lots": "0",
        "bid.lots": "11",
        "auction.lots": "10",
    }
    assert await namex.items("B1", "/registers/orders") == []
    (kept,) = await namex.items("B1", "/registers/refused-orders")
    assert kept["breaches"] == problem["breaches"]


async def test_the_same_ref_gets_the_first_answer_and_other_content_a_conflict(namex):
    await open_sale(namex)
    first, twin = await asyncio.gather(bid(namex, "B1", "a", 1, "15000"), bid(namex, "B1", "a", 1, "15000.00"))
    assert (first.status_code, first.json()) == (201, twin.json())
    assert (await bid(namex, "B1", "a", 2, "15000")).status_code == 409
    assert (await bid(namex, "B2", "a", 2, "15000")).status_code == 201
    assert len(await namex.items("staff", "/registers/orders")) == 2


async def test_after_the_workflow_has_ended_a_retry_is_answered_and_a_late_bid_is_refused_and_kept(namex):
    await open_sale(namex)
    first = await bid(namex, "B1", "a", 1, "15000")
    await namex.at("2026-03-05 12:00")
    workflow = namex.stage.client.get_workflow_handle(WORKFLOW)
    assert (await workflow.describe()).status == WorkflowExecutionStatus.COMPLETED

    assert (await bid(namex, "B1", "a", 1, "15000")).json() == first.json()
    assert clauses(await bid(namex, "B2", "late", 1, "15000")) == ["3.5.7"]
    assert [each["ref"] for each in await namex.items("B2", "/registers/refused-orders")] == ["late"]


async def test_a_terminated_workflow_is_taken_up_by_the_next_command(namex):
    await open_sale(namex)
    await bid(namex, "B1", "a", 1, "15000")
    await namex.stage.client.get_workflow_handle(WORKFLOW).terminate()

    assert (await bid(namex, "B2", "b", 1, "15000")).status_code == 201
    await namex.at("2026-03-03 12:00")
    assert (await namex.get(None, SALE)).json()["status"] == "accomplished"


async def test_bidders_see_others_without_names_and_the_client_sees_all(namex):
    await open_sale(namex)
    namex.issue("B1", "viewing", known_as="viewer")
    await bid(namex, "B1", "a", 8, "15000")
    await bid(namex, "B2", "secret-ref", 4, "15100")

    for reader in ("B1", "viewer"):
        response = await namex.get(reader, f"{SALE}/bids")
        mine, other = response.json()["items"]
        assert (mine["full"]["member"], mine["winning_lots"]) == ("B1", 6)
        assert (other["full"], other["price"], other["winning_lots"]) == (None, "15100", 4)
        assert "B2" not in response.text
    for reader in ("AGRO", "staff", "auditor"):
        assert [each["full"]["member"] for each in await namex.items(reader, f"{SALE}/bids")] == ["B1", "B2"]
    assert (await namex.get("B1", "/registers/orders", member="B2")).status_code == 403
    assert (await namex.get(None, f"{SALE}/bids")).status_code == 401


async def test_bulk_bids_are_decided_in_order_and_a_malformed_one_stops_them_all(namex):
    await open_sale(namex)
    bids = [
        {"ref": "a", "lots": 6, "price": "15000"},
        {"ref": "b", "lots": 6, "price": "15000"},
        {"ref": "c", "lots": 7, "price": "15050", "improves": "a"},
        {"ref": "a", "lots": 1, "price": "15000"},
    ]
    spoilt = await namex.post("B1", f"{SALE}/bids/bulk", [*bids, {"ref": "d", "lots": "many"}])
    assert (spoilt.status_code, spoilt.json()["errors"][0]["field"]) == (422, "4.lots")
    assert await namex.items("B1", "/registers/orders") == []

    answers = (await namex.post("B1", f"{SALE}/bids/bulk", bids)).json()
    assert [answer["outcome"] for answer in answers] == ["accepted", "refused", "accepted", "conflict"]


async def test_pages_cover_a_register_once(namex):
    await open_sale(namex, lots=100)
    await namex.post("B1", f"{SALE}/bids/bulk", [{"ref": f"r{n}", "lots": 1, "price": "15000"} for n in range(25)])
    refs, paging = [], {"limit": 10}
    for size in (10, 10, 5):
        page = (await namex.get("B1", "/registers/orders", **paging)).json()
        assert len(page["items"]) == size
        refs += [order["ref"] for order in page["items"]]
        paging["after"] = page["next"]
    assert (refs, page["next"]) == ([f"r{n}" for n in range(25)], None)
    assert (await namex.get("B1", "/registers/orders", after="nonsense")).status_code == 422


async def test_amended_withdrawn_and_declined_proposals_change_the_consolidated_list(namex):
    await propose_sale(namex)
    for ref in ("gone", "full"):
        await namex.post("AGRO", "/auctions", {"ref": ref, **TERMS})

    assert (await namex.post("AGRO", f"{SALE}/amendment", {"ref": "more", **TERMS, "lots": 12})).status_code == 200
    assert (await namex.post("AGRO", "/auctions/AGRO.gone/withdrawal", {"ref": "w"})).status_code == 200
    declined = await namex.post("staff", "/auctions/AGRO.full/declination", {"ref": "d", "reason": "No room"})
    assert declined.status_code == 200

    listed = await namex.items(None, "/consolidated-list", date="2026-03-03")
    assert [(each["id"], each["lots"]) for each in listed] == [("AGRO.wheat", 12)]
    assert [each["reason"] for each in await namex.items(None, "/auctions", status="declined")] == ["No room"]
