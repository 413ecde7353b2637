import asyncio
import base64
import os
import ssl
from contextlib import asynccontextmanager, suppress

import hpack
import pytest
import trustme
from google.protobuf import json_format
from pydantic import ValidationError
from temporalio.api.common.v1 import Payloads

from schemas.settings import Settings
from tests.support.auctions import EVE, bid, open_sale
from tests.support.hall import opened
from venue import connect
from venue.encryption import UnknownKey, data_converter
from venue.servers import time_skipping_server

OLD_KEY, NEW_KEY = (base64.b64encode(os.urandom(32)).decode() for _ in range(2))


@asynccontextmanager
async def behind_tls(address, context):
    """A TLS front for a Temporal server. Gives its port, and what clients sent through it."""
    sent = bytearray()

    async def pump(reader, writer, copy):
        with suppress(OSError):
            while chunk := await reader.read(65536):
                copy += chunk
                writer.write(chunk)
        writer.close()

    async def relay(reader, writer):
        from_server, to_server = await asyncio.open_connection(*address.split(":"))
        await asyncio.gather(pump(reader, to_server, sent), pump(from_server, writer, bytearray()))

    context.set_alpn_protocols(["h2"])
    front = await asyncio.start_server(relay, "127.0.0.1", 0, ssl=context)
    yield front.sockets[0].getsockname()[1], sent
    front.close()


def first_headers(stream):
    """Of an HTTP/2 connection: a 24-byte preface, then frames with 9-byte heads, of which type 1 has headers."""
    position = 24
    while stream[position + 3] != 1:
        position += 9 + int.from_bytes(stream[position : position + 3])
    length = int.from_bytes(stream[position : position + 3])
    return dict(hpack.Decoder().decode(bytes(stream[position + 9 : position + 9 + length])))


async def test_temporal_is_reached_over_mutual_tls_with_an_api_key(tmp_path):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("temporal.test").configure_cert(context)
    authority.configure_trust(context)
    context.verify_mode = ssl.CERT_REQUIRED
    ours = authority.issue_cert("tradehall.test")
    files = {"ca": authority.cert_pem, "cert": ours.cert_chain_pems[0], "key": ours.private_key_pem}
    for name, pem in (files | {"stranger": trustme.CA().cert_pem}).items():
        pem.write_to_path(tmp_path / name)

    async with (
        time_skipping_server(Settings(data=tmp_path)) as plain,
        behind_tls(plain.service_client.config.target_host, context) as (port, sent),
    ):
        settings = Settings(
            temporal_address=f"127.0.0.1:{port}",
            temporal_tls_server_name="temporal.test",
            temporal_api_key="sesame",
            **{f"temporal_tls_{name}": tmp_path / name for name in files},
        )
        client = await connect(settings)
        await client.start_workflow("member", id="over-tls", task_queue="nobody")
        assert (await plain.get_workflow_handle("over-tls").describe()).workflow_type == "member"
        assert first_headers(sent)["authorization"] == "Bearer sesame"

        with pytest.raises(RuntimeError, match=r"(?i)certificate"):
            await connect(settings.model_copy(update={"temporal_tls_ca": tmp_path / "stranger"}))


async def test_an_encrypted_history_names_no_bidder_and_the_codec_route_shows_it_to_overseers(tmp_path):
    async with opened(tmp_path, "namex", EVE, payload_keys=NEW_KEY) as hall:
        await open_sale(hall)
        await hall.admit("SHY_BIDDER")
        assert (await bid(hall, "SHY_BIDDER", "a", 1, "15000")).status_code == 201
        events = (await hall.stage.client.get_workflow_handle("namex/auction/AGRO.wheat").fetch_history()).events
        assert b"SHY_BIDDER" not in b"".join(event.SerializeToString() for event in events)

        inputs = [each for event in events for each in event.activity_task_scheduled_event_attributes.input.payloads]
        sealed = json_format.MessageToJson(Payloads(payloads=inputs))

        async def decode(who, content=sealed):
            return await hall.http.post("/codec/decode", content=content, auth=who and ("", hall.keys[who]))

        shown = await decode("auditor")
        assert any(b"SHY_BIDDER" in each.data for each in json_format.Parse(shown.text, Payloads()).payloads)
        assert shown.headers["access-control-allow-origin"] == "http://127.0.0.1:8233"
        assert [(await decode(who)).status_code for who in (None, "B1")] == [401, 403]
        inputs[0].data = inputs[0].data[::-1]
        for spoilt in ("{", json_format.MessageToJson(Payloads(payloads=inputs))):
            assert (await decode("staff", spoilt)).status_code == 422


async def test_keys_can_be_rotated_and_plain_histories_stay_readable():
    plain, old, both, new = (
        data_converter(Settings(payload_keys=keys)) for keys in ("", OLD_KEY, f"{NEW_KEY},{OLD_KEY}", NEW_KEY)
    )
    for writer, reader in ((plain, both), (old, both), (both, new)):
        assert await reader.decode(await writer.encode(["bid"])) == ["bid"]
    with pytest.raises(UnknownKey):
        await new.decode(await old.encode(["bid"]))


def test_a_key_of_the_wrong_length_is_refused_without_being_shown():
    with pytest.raises(ValidationError, match="32 random bytes") as refusal:
        Settings(payload_keys="c2hvcnQ=")
    assert "c2hvcnQ" not in str(refusal.value)
