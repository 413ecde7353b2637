"""Webhooks to registries, and mail to members: where they go, and how each went."""

import asyncio
import hmac
from urllib.parse import urlsplit

from fastapi import APIRouter

from api.auth import Overseer, Staff
from api.backend import Paged, TheBackend
from schemas.commands import Answer
from schemas.messaging.dispatches import (
    AddressSet,
    Dispatch,
    DispatchQueue,
    DispatchStatus,
    Resend,
    WebhookAddress,
    webhook_process,
)
from schemas.records import Page
from schemas.values import Code, Id
from store import webhooks

router = APIRouter(prefix="/v1/markets/{market}/dispatch-queues", tags=["dispatches"])


@router.post("/{recipient}/address")
async def set_webhook_address(
    market: Code, recipient: Code, address: WebhookAddress, staff: Staff, backend: TheBackend
) -> Answer:
    """`recipient` is a code from the rules' `agreement_reporting`. Waiting messages then go out in order."""
    await asyncio.to_thread(backend.rules, market)
    queue = webhook_process(market, recipient)
    fingerprint = hmac.digest(address.secret.get_secret_value().encode(), address.url.encode(), "sha256")[:4].hex()
    command = AddressSet(ref=address.ref, host=urlsplit(address.url).netloc, fingerprint=fingerprint)
    answer = await backend.ask(queue, staff, command)

    def store() -> None:
        with backend.venue.database.writing() as session:
            webhooks.set_address(session, queue, address, answer.entry)

    await asyncio.to_thread(store)
    return answer


@router.get("")
def list_dispatch_queues(market: Code, _: Overseer, backend: TheBackend, paging: Paged) -> Page[DispatchQueue]:
    return backend.page(DispatchQueue, paging, market=market)


@router.get("/{recipient}/messages")
def list_dispatches(
    market: Code, recipient: Id, _: Overseer, backend: TheBackend, paging: Paged, status: DispatchStatus | None = None
) -> Page[Dispatch]:
    """A member's mail is under `mail.` and its code."""
    return backend.page(Dispatch, paging, market=market, recipient=recipient, status=status)


@router.post("/{recipient}/repeats", status_code=201)
async def resend(market: Code, recipient: Id, command: Resend, staff: Staff, backend: TheBackend) -> Answer:
    await backend.need(DispatchQueue, f"queue for {recipient}", market=market, recipient=recipient)
    return await backend.ask(webhook_process(market, recipient), staff, command)
