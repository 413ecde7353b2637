"""What leaves the exchange after an auction: extracts, mail and webhooks, each to a real local server."""

import asyncio
import base64
import csv
import hmac
import io
import json
import threading
from datetime import datetime
from decimal import Decimal
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest
from aiosmtpd.controller import Controller
from openpyxl import load_workbook
from sqlmodel import select

from store.tables import JournalRow
from tests.support.auctions import EVE, SALE, TERMS, bid, open_sale
from tests.support.hall import clauses, opened
from venue.documents.spreadsheets import Table, as_xlsx
from venue.servers import free_port

FORMULA = '=HYPERLINK("x";"Зерно") Bcc: spy@example.org'
SECRET = "a secret of more than thirty-two characters"
AGREEMENT = "/agreements/AGRO.wheat:1:A1"


async def ended(hall, recipient, count):
    """The statuses of a queue's messages, once that many have left it."""
    for _ in range(600):
        statuses = [each["status"] for each in await hall.items("staff", f"/dispatch-queues/{recipient}/messages")]
        if len(statuses) - statuses.count("pending") >= count:
            return statuses
        await asyncio.sleep(0.1)
    raise AssertionError(statuses)


@pytest.fixture
def mailbox(monkeypatch):
    letters, answers = [], ["451 Try again"]

    async def take(server, session, envelope):
        if answers:
            return answers.pop()
        letters.append((envelope.rcpt_tos, message_from_bytes(envelope.content, policy=policy.default)))
        return "250 OK"

    server = Controller(SimpleNamespace(handle_DATA=take), hostname="127.0.0.1", port=free_port(), ready_timeout=30)
    for name, value in {"HOST": "127.0.0.1", "PORT": str(server.port), "SECURITY": "none"}.items():
        monkeypatch.setenv(f"TRADEHALL_SMTP_{name}", value)
    server.start()
    yield letters
    server.stop()


@pytest.fixture
def operator():
    """Fails once, rejects the second message, and takes the rest."""
    calls, statuses = [], [503, 204, 422]

    class Hook(BaseHTTPRequestHandler):
        def do_POST(self):
            calls.append((self.headers, self.rfile.read(int(self.headers["content-length"]))))
            self.send_response(statuses.pop(0) if statuses else 204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Hook) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/hooks?token=hidden-token", calls
        server.shutdown()


async def test_extracts_are_issued_after_the_session_for_download_and_by_mail(tmp_path, mailbox):
    async with opened(tmp_path, "namex", EVE) as hall:
        await hall.admit("AGRO", client=True)
        await hall.admit("B1", name=FORMULA, email="desk@example.org")
        await hall.admit("B2")
        terms = {**TERMS, "commodity": "sugar", "delivery_basis": "@Novorossiysk"}
        await hall.post("AGRO", "/auctions", {"ref": "wheat", **terms})
        await hall.at("2026-03-03 11:01")
        await bid(hall, "B1", "a", 10, "15100")
        await bid(hall, "B1", "low", 1, "100")
        await bid(hall, "B2", "b", 1, "15000")
        await hall.at("2026-03-03 11:43")
        assert await hall.items("B1", "/extracts") == []
        await hall.at("2026-03-03 11:46")
        assert [each["id"] for each in await hall.items("B2", "/extracts")] == ["orders-2026-03-03"]

        path = "/extracts/agreements-2026-03-03"
        assert (await hall.get("B2", path)).status_code == 404
        assert (await hall.get("B2", path, member="B1")).status_code == 403
        (row,) = (await hall.get("staff", path, member="B1", format="json")).json()
        assert (row["member_name"], row["value"], row["fee"]) == (FORMULA, "15100000", "15100")
        assert row["registered_at"] == "2026-03-03T11:30:00+03:00"
        as_text = (await hall.get("B1", path, format="csv")).content
        (row,) = csv.DictReader(io.StringIO(as_text.decode("utf-8-sig")))
        assert (row["member_name"], row["delivery_basis"], row["price"]) == (f"'{FORMULA}", "'@Novorossiysk", "15100")
        headings, values = load_workbook(io.BytesIO((await hall.get("B1", path)).content)).active.rows
        cells = {heading.value: cell for heading, cell in zip(headings, values, strict=True)}
        assert (cells["member_name"].value, cells["member_name"].data_type) == (FORMULA, "s")
        assert (cells["price"].value, cells["registered_at"].value) == (
            15100,
            datetime.fromisoformat("2026-03-03 11:30"),
        )

        period = {"ref": "march", "since": "2026-03-01", "until": "2026-03-31"}
        report = (await hall.post("B1", "/order-reports", period)).json()["result"]
        filed = (await hall.get("B1", f"/extracts/{report['id']}", format="json")).json()
        assert [(each["ref"], each["status"]) for each in filed] == [("a", "registered"), ("low", "not registered")]
        assert "(3.5.3)" in filed[1]["refusal_reason"]

        assert await ended(hall, "mail.B1", 2) == ["sent", "sent"]
        (recipients, letter), _ = mailbox
        assert (recipients, letter["Bcc"]) == (["desk@example.org"], None)
        assert letter["Subject"] == "Extracts from the registers for 2026-03-03: B1"
        assert FORMULA in letter.get_body().get_content()
        files = {each.get_filename(): each.get_payload(decode=True) for each in letter.iter_attachments()}
        assert len(files) == 6
        assert files["agreements-2026-03-03.csv"] == as_text


def test_a_number_that_a_spreadsheet_would_round_is_written_as_text():
    table = Table("Values", ["short", "long"], [[Decimal("15100.25"), Decimal("1234567890123.456")]])
    assert list(load_workbook(io.BytesIO(as_xlsx(table))).active.values)[1] == (15100.25, "1234567890123.456")


async def test_an_operator_gets_signed_reports_in_order_through_failures_and_answers_them(namex, operator):
    url, calls = operator
    await open_sale(namex, min_bidders=1)
    await bid(namex, "B1", "a", 2, "15000")
    await namex.at("2026-03-03 11:31")
    assert (await namex.post("AGRO", f"{AGREEMENT}/delivery", {"ref": "d", "delivered": True})).status_code == 200
    assert (await namex.post("B2", f"{AGREEMENT}/voiding", {"ref": "v", "reason": "Mine"})).status_code == 404
    assert (await namex.get("B2", AGREEMENT)).status_code == 404

    queue, address = "/dispatch-queues/grain_operator", {"ref": "a", "url": url, "secret": SECRET}
    assert (await namex.post("AGRO", f"{queue}/address", address)).status_code == 403
    assert (await namex.post("staff", f"{queue}/address", address | {"url": "http://example.org"})).status_code == 422
    assert clauses(await namex.post("staff", "/dispatch-queues/nobody/address", address)) == ["system"]
    assert (await namex.post("staff", f"{queue}/address", address)).status_code == 200
    assert (await namex.post("staff", f"{queue}/address", address | {"secret": SECRET * 2})).status_code == 409
    assert await ended(namex, "grain_operator", 2) == ["sent", "rejected"]
    assert "dispatch-rejected" in [notice["topic"] for notice in await namex.items("staff", "/inbox")]
    history = await namex.stage.client.get_workflow_handle("namex/dispatch/grain_operator").fetch_history()
    await namex.post("staff", f"{queue}/repeats", {"ref": "again", "number": 2})
    assert await ended(namex, "grain_operator", 3) == ["sent", "rejected", "sent"]

    for headers, body in calls:
        signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
        signature = base64.b64encode(hmac.digest(SECRET.encode(), signed, "sha256")).decode()
        assert headers["webhook-signature"] == f"v1,{signature}"
    bodies, ids = [json.loads(body) for _, body in calls], [headers["webhook-id"] for headers, _ in calls]
    assert [body["type"] for body in bodies] == ["agreement.concluded"] * 2 + ["agreement.delivered"] * 2
    assert ids[0] == ids[1] != ids[2] == ids[3]
    assert bodies[0]["data"]["commodity"]["quantity"] == "200"
    assert "price" not in bodies[0]["data"]
    with namex.venue.database.reading() as session:
        kept = "".join(session.exec(select(JournalRow.body))) + "".join(map(str, history.events))
    assert "grain_operator" in kept
    assert SECRET not in kept
    assert "hidden-token" not in kept

    namex.issue("grain_operator", "registry")
    shipment = {"ref": "s", "document": "SDIZ-7", "status": "redeemed", "quantity": "120"}
    assert clauses(await namex.post("registry", f"{AGREEMENT}/shipments", shipment)) == ["10.4, 10.6"]
    assert (await namex.post("grain_operator", f"{AGREEMENT}/shipments", shipment)).status_code == 200
    assert [each["quantity"] for each in await namex.items("B1", f"{AGREEMENT}/shipments")] == ["120"]

    await namex.post("B1", f"{AGREEMENT}/voiding", {"ref": "v", "reason": "A failure"})
    await namex.post("staff", f"{AGREEMENT}/voiding/decision", {"ref": "v", "void": True, "reason": "So it was"})
    assert [each["status"] for each in await namex.items("B1", "/registers/agreements")] == ["void"]
    charges = await namex.items("B1", "/charges", month="2026-03", type="variable_fee")
    assert [(each["amount"], each["status"]) for each in charges] == [("3000", "cancelled")]
    await ended(namex, "grain_operator", 4)


async def test_joint_clients_confirm_and_see_the_bidders_and_staff_suspend_in_public(namex):
    await namex.admit("AGRO", "MILL", client=True)
    await namex.admit("B1", "B2")
    await namex.post("AGRO", "/auctions", {"ref": "wheat", **TERMS, "joint": {"AGRO": 6, "MILL": 4}})
    assert [duty["name"] for duty in await namex.items("MILL", "/duties")] == ["confirm-joint-auction"]
    assert (await namex.post("MILL", f"{SALE}/confirmation", {"ref": "yes"})).json()["result"]["unconfirmed"] == []
    for who, path, fields, clause in [
        ("AGRO", "opening-price", {"price": "100"}, "3.2.6"),
        ("AGRO", "session-withdrawal", {}, "3.2.8"),
        ("AGRO", "lots", {"lots": 3}, "3.2.10"),
        ("MILL", "recall", {}, "3.1.9"),
        ("registry", "holdings", {"member": "AGRO", "marked": "1"}, "9.5"),
    ]:
        assert set(clauses(await namex.post(who, f"{SALE}/{path}", {"ref": path, **fields}))) == {clause}
    prying = await namex.post("AGRO", "/auctions", {"ref": "other", **TERMS, "joint": {"AGRO": 6, "B1": 4}})
    assert [breach["values"] for breach in prying.json()["breaches"]] == [{}]
    await namex.at("2026-03-03 11:01")
    await bid(namex, "B1", "a", 2, "15000")
    (seen,) = await namex.items("MILL", f"{SALE}/bids")
    assert (seen["full"]["member"], seen["full"]["client_name"]) == ("B1", "AGRO LLC, MILL LLC")
    assert (await namex.items("B2", f"{SALE}/bids"))[0]["full"] is None

    await namex.post("staff", "/auction-suspensions", {"ref": "stop", "reason": "No power"})
    await namex.stage.settle()
    schedule = [{"auction": "AGRO.wheat", "from": "12:00", "to": "12:10"}]
    await namex.post(
        "staff", "/auction-suspensions/resumption", {"ref": "go", "resumes_at": "12:00", "schedule": schedule}
    )
    assert [notice["text"] for notice in await namex.items(None, "/notices")] == [
        "Trading is suspended in all auctions: No power",
        "The auction AGRO.wheat of 2026-03-03 is not accomplished. "
        "Trading was suspended during the mini-session. (6.1)",
        "Trading resumes at 12:00. AGRO.wheat: 12:00 to 12:10.",
    ]
    await namex.stage.settle()
    listed = await namex.items(None, "/consolidated-list", date="2026-03-03")
    assert [(each["from"], each["status"]) for each in listed] == [("11:00:00", "failed"), ("12:00:00", "scheduled")]

    fine = {"ref": "f", "measure": "fine", "reason": "Market data was resold"}
    assert (await namex.post("staff", "/members/B1/measures", fine)).json()["result"]["fine"] == "3000"
    assert (len(await namex.items("B1", "/measures")), await namex.items("B2", "/measures")) == (1, [])
