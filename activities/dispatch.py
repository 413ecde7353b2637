"""Sends the first message of a queue: a signed webhook, or a mail with extracts.

A failure that may pass is raised, and Temporal tries again. Its words go into a history, so they never
hold an address, a password or anything that the other side said.
"""

import base64
import hmac
import json
import smtplib
import ssl
import time
from email.message import EmailMessage
from email.utils import formatdate
from hashlib import sha256
from typing import Literal

import httpx
from pydantic import Field, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict
from temporalio import activity
from temporalio.client import Client
from temporalio.exceptions import ApplicationError

from schemas.auction.extracts import RegisterExtract
from schemas.commands import Actor, Envelope
from schemas.members.admission import Email
from schemas.messaging.dispatches import MAILBOX, TRANSMIT, Dispatch, DispatchQueue, Transmitted
from schemas.process import ProcessId, Submission
from store import webhooks
from store.registers import StoredRegisters
from venue import Activities, Venue
from venue.documents.extracts import table_of
from venue.documents.spreadsheets import FORMATS
from venue.threads import in_thread

_COURIER = Actor(name="courier", role="process")
_PATIENCE_SECONDS = 20
_NEVER_ACCEPTED = {400, 413, 422}
"""Statuses that fault the message itself. Any other may be mended by the recipient, or by a new address."""

_Outcome = tuple[Literal["sent", "rejected", "skipped"], str]


class MailSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="TRADEHALL_", env_ignore_empty=True, hide_input_in_errors=True)

    smtp_host: str | None = None
    smtp_port: int = Field(587, ge=1, le=65535)
    smtp_security: Literal["starttls", "tls", "none"] = "starttls"
    smtp_user: str | None = None
    smtp_password: SecretStr = SecretStr("")
    smtp_from: Email = "tradehall@localhost"


def activities(venue: Venue, client: Client) -> Activities:
    mail = MailSettings()

    def send_first(queue: ProcessId) -> Submission:
        with venue.database.reading() as session:
            registers = StoredRegisters(session)
            state = registers.find(DispatchQueue, queue.market, queue.name)
            first = registers.find(Dispatch, queue.market, queue.name, state.done + 1) if state else None
            address = webhooks.address_of(session, queue)
        if first is None:
            return Submission()
        status, detail = _mail(first, venue, mail) if queue.name.startswith(MAILBOX) else _post(first, address)
        outcome = Transmitted(ref=f"outcome-{first.number}", number=first.number, status=status, detail=detail)
        return Submission(commands=[Envelope.of(outcome, _COURIER)])

    @activity.defn(name=TRANSMIT)
    async def transmit(queue: ProcessId) -> Submission:
        return await in_thread(send_first, queue)

    return [transmit]


def _post(message: Dispatch, address: webhooks.WebhookRow | None) -> _Outcome:
    if address is None:
        raise ApplicationError("The webhook has no address. Staff must set it again.")
    content = {"type": message.topic, "timestamp": message.queued_at.isoformat(), "data": message.body}
    body, name, now = json.dumps(content).encode(), _token(message), str(int(time.time()))
    signature = hmac.digest(address.secret.encode(), f"{name}.{now}.".encode() + body, sha256)
    headers = {
        "content-type": "application/json",
        "webhook-id": name,
        "webhook-timestamp": now,
        "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
    }
    try:
        # Streamed, so that an answer of any length is never read.
        with httpx.stream("POST", address.url, content=body, headers=headers, timeout=_PATIENCE_SECONDS) as response:
            status = response.status_code
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        raise ApplicationError(f"The recipient did not answer ({type(error).__name__}).") from None
    if httpx.codes.is_success(status) or status in _NEVER_ACCEPTED:
        return "rejected" if status in _NEVER_ACCEPTED else "sent", f"HTTP {status}"
    raise ApplicationError(f"The recipient answered HTTP {status}.")


def _mail(message: Dispatch, venue: Venue, settings: MailSettings) -> _Outcome:
    if settings.smtp_host is None:
        return "skipped", "No mail server is set."
    letter, host, port = _letter(message, venue, settings.smtp_from), settings.smtp_host, settings.smtp_port
    try:
        server: smtplib.SMTP
        if settings.smtp_security == "tls":
            server = smtplib.SMTP_SSL(host, port, timeout=_PATIENCE_SECONDS, context=ssl.create_default_context())
        else:
            server = smtplib.SMTP(host, port, timeout=_PATIENCE_SECONDS)
        with server:
            if settings.smtp_security == "starttls":
                server.starttls(context=ssl.create_default_context())
            if settings.smtp_user:
                server.login(settings.smtp_user, settings.smtp_password.get_secret_value())
            return _handed_over(letter, message.body["to"], server)
    except OSError as error:
        raise ApplicationError(f"The mail server did not take the mail ({type(error).__name__}).") from None


def _handed_over(letter: EmailMessage, to: str, server: smtplib.SMTP) -> _Outcome:
    try:
        server.send_message(letter, to_addrs=[to])
    except smtplib.SMTPNotSupportedError:
        return "rejected", "The mail server takes ASCII addresses only."
    except (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError) as error:
        code = error.smtp_code if isinstance(error, smtplib.SMTPDataError) else min(error.recipients.values())[0]
        if code < 500:
            raise
        return "rejected", f"SMTP {code}"
    return "sent", "SMTP 250"


def _letter(message: Dispatch, venue: Venue, sender: str) -> EmailMessage:
    """No header holds text that a member wrote, but for its code and its address, which have patterns."""
    letter, member = EmailMessage(), message.recipient.removeprefix(MAILBOX)
    letter["From"], letter["To"], letter["Subject"] = sender, message.body["to"], message.body["subject"]
    letter["Date"], letter["Message-ID"] = formatdate(), f"<{_token(message)}@{sender.partition('@')[2]}>"
    letter.set_content(message.body["text"], cte="base64")
    with venue.database.reading() as session:
        for name in message.body["extracts"]:
            extract = StoredRegisters(session).find(RegisterExtract, message.market, member, name)
            assert extract, "it was kept by the decision that sent this message"
            table = table_of(extract, venue, session)
            for suffix in message.body["formats"]:
                kind, _, subtype = FORMATS[suffix].media_type.partition(";")[0].partition("/")
                letter.add_attachment(FORMATS[suffix].write(table), kind, subtype, filename=f"{name}.{suffix}")
    return letter


def _token(message: Dispatch) -> str:
    """The message's id in a form that any header can hold."""
    return sha256(f"{message.id} {json.dumps(message.body, sort_keys=True)}".encode()).hexdigest()[:32]
