"""X.509 certificates, the issuers that staff trust, and stored files."""

import json
from typing import Annotated

from pydantic import ConfigDict, StringConstraints

from schemas.commands import Command
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Model, Moment, Text

Sha256 = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]
Base64 = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9+/=\s]+$", max_length=4000)]
Pem = Annotated[str, StringConstraints(pattern=r"^[^\x00]+$", max_length=16_000)]
_PEM = "-----BEGIN CERTIFICATE-----\nMIIB...\n-----END CERTIFICATE-----\n"


def signatories_process(market: str) -> ProcessId:
    return ProcessId(market=market, kind="signatories", name="register")


class Signable(Command):
    signature: Base64 | None = None
    """Your electronic signature of this request, as `tradehall sign request` adds it."""

    def statement(self, sender: str, process: ProcessId) -> bytes:
        """What is signed. It leaves defaults out, so that a field that is added later changes no statement."""
        fields = self.model_dump(mode="json", exclude={"signature"}, exclude_defaults=True)
        body = json.dumps(fields, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
        return f"{sender}\n{process}\n{self.do}\n{body}".encode()


class TrustIssuer(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "issuer-1", "certificate": _PEM}]})
    do = "trust_issuer"
    roles = ("staff",)

    certificate: Pem
    """The certificate of the authority that signs members' certificates, as PEM or as DER in base64."""


class RegisterSigningCertificate(Signable):
    """If the certificate's subject does not name you, sign this request with its key."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "key-1", "certificate": _PEM}]})
    do = "register_key"
    roles = ("trading", "staff")

    certificate: Pem
    """Your X.509 certificate, as PEM or as DER in base64. Never send the private key."""


class RevokeCertificate(Command):
    """A member revokes its own certificate. Staff revoke anyone's, or their trust in an issuer."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "lost-1", "fingerprint": "0" * 64, "reason": "The key was lost"}]}
    )
    do = "revoke_key"
    roles = ("trading", "staff")

    fingerprint: Sha256
    reason: Text


class KnownCertificate(Record):
    fingerprint: str
    """The SHA-256 hash of the certificate."""
    subject: str
    """Whom it names."""
    valid_from: Moment
    """When it becomes valid."""
    valid_until: Moment
    """When it expires."""
    pem: str
    """The certificate itself."""
    revoked_at: Moment | None = None
    """When it was revoked here."""


class TrustedIssuer(KnownCertificate):
    register_name = "trusted_issuers"
    key_fields = ("market", "fingerprint")


class SigningCertificate(KnownCertificate):
    register_name = "signing_certificates"
    key_fields = ("market", "holder", "fingerprint")
    party_fields = ("holder",)

    holder: str
    """A member's code, or staff: and a person's name."""
    issuer: str
    """The fingerprint of the trusted issuer that signed it."""


class StoredFile(Model):
    sha256: Sha256
    """Names the file in commands."""
    media_type: str
    size: int
