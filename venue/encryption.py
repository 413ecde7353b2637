"""Encrypts what Temporal stores, since histories name bidders."""

import hashlib
import hmac
import os
from collections.abc import Sequence
from dataclasses import replace

from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from temporalio.api.common.v1 import Payload
from temporalio.contrib.pydantic import pydantic_data_converter
from temporalio.converter import DataConverter, DefaultFailureConverterWithEncodedAttributes, PayloadCodec

from schemas.settings import Settings

_ENCODING = b"binary/encrypted"
_KEY_ID = "encryption-key-id"
_NONCE_BYTES = 12


class UnknownKey(LookupError):
    pass


class Encryption(PayloadCodec):
    """AES-256-GCM. The first key encrypts and any decrypts, so keys can be rotated. Plain payloads pass."""

    def __init__(self, keys: Sequence[bytes]) -> None:
        self._ciphers = {hashlib.sha256(key).hexdigest()[:12].encode(): AESGCM(key) for key in keys}

    async def encode(self, payloads: Sequence[Payload]) -> list[Payload]:
        return [self._sealed(payload) for payload in payloads]

    async def decode(self, payloads: Sequence[Payload]) -> list[Payload]:
        return [self._opened(each) if each.metadata.get("encoding") == _ENCODING else each for each in payloads]

    def _sealed(self, payload: Payload) -> Payload:
        (key_id, cipher), nonce = next(iter(self._ciphers.items())), os.urandom(_NONCE_BYTES)
        sealed = nonce + cipher.encrypt(nonce, payload.SerializeToString(), None)
        return Payload(metadata={"encoding": _ENCODING, _KEY_ID: key_id}, data=sealed)

    def _opened(self, payload: Payload) -> Payload:
        if (cipher := self._ciphers.get(payload.metadata.get(_KEY_ID, b""))) is None:
            raise UnknownKey("The payload's key is not among TRADEHALL_PAYLOAD_KEYS.")
        return Payload.FromString(cipher.decrypt(payload.data[:_NONCE_BYTES], payload.data[_NONCE_BYTES:], None))


def aliases_of(member: str, settings: Settings) -> list[str]:
    """What search attributes, which Temporal never encrypts, call a party. The first is the one in use."""
    keys = (key.get_secret_value() for key in settings.payload_keys)
    digests = (hmac.digest(key, f"party {member}".encode(), "sha256") for key in keys)
    return [f"party-{digest.hex()[:16]}" for digest in digests] or [member]


def data_converter(settings: Settings) -> DataConverter:
    if not settings.payload_keys:
        return pydantic_data_converter
    return replace(
        pydantic_data_converter,
        payload_codec=Encryption([key.get_secret_value() for key in settings.payload_keys]),
        failure_converter_class=DefaultFailureConverterWithEncodedAttributes,
    )
