"""The exchange's Ed25519 key, which signs a bundle's manifest."""

import contextlib
import os
from pathlib import Path
from tempfile import NamedTemporaryFile

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from pydantic_settings import BaseSettings, SettingsConfigDict

from venue.stop import Stop


class SigningSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="TRADEHALL_", env_ignore_empty=True)

    audit_key_file: Path | None = None


def exchange_key(data: Path) -> Ed25519PrivateKey:
    """The configured key, or else the data folder's, which is made at its first use."""
    configured = SigningSettings().audit_key_file
    file = configured or data / "audit-key.pem"
    if not configured and not file.exists():
        _make(file)
    try:
        key = serialization.load_pem_private_key(file.read_bytes(), password=None)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PrivateKey):
        raise Stop(
            f"{file} is no Ed25519 key in PEM without a password. 'openssl genpkey -algorithm ed25519' makes one."
        )
    return key


def public_part(key: Ed25519PrivateKey) -> str:
    return key.public_key().public_bytes_raw().hex()


def is_signed(content: bytes, signature: bytes, public_key: str) -> bool:
    try:
        Ed25519PublicKey.from_public_bytes(bytes.fromhex(public_key)).verify(signature, content)
    except InvalidSignature:
        return False
    return True


def _make(file: Path) -> None:
    file.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    pem = Ed25519PrivateKey.generate().private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    with NamedTemporaryFile(dir=file.parent, buffering=0) as draft:
        draft.write(pem)
        os.fsync(draft.fileno())
        # Of two first exports at once, both must sign with the key that stays.
        with contextlib.suppress(FileExistsError):
            file.hardlink_to(draft.name)
