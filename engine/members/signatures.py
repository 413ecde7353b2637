"""X.509 certificates, and signatures made with their keys: ECDSA or RSA over SHA-256."""

import base64
import contextlib
import hashlib
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated, Any

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa, utils

from engine.decision import Decision, refuse
from engine.machine import Machine
from engine.members.parties import Now
from engine.rules.checks import Checks
from engine.rules.sections import Section
from schemas.commands import Breach, Command
from schemas.members.signatures import (
    KnownCertificate,
    RegisterSigningCertificate,
    RevokeCertificate,
    Signable,
    SigningCertificate,
    TrustedIssuer,
    TrustIssuer,
)
from schemas.values import Side

_UNREADABLE = (ValueError, TypeError, UnsupportedAlgorithm, x509.InvalidVersion, x509.DuplicateExtension)
_LEAST_RSA_BITS = 2048
_LEAST_CURVE_BITS = 256
_NAMING = (x509.NameOID.ORGANIZATION_NAME, x509.NameOID.COMMON_NAME)
_EARLIEST, _LATEST = datetime(1971, 1, 1, tzinfo=UTC), datetime(2199, 12, 31, tzinfo=UTC)
"""A certificate that never expires names the year 9999, which is beyond the moments that Tradehall keeps."""


@dataclass(slots=True)
class CertificateFacts:
    """A certificate is registered, or a signature is made with its key."""

    now: Now
    certificate: Annotated[KnownCertificate, "The signer's certificate."]
    issuer: Annotated[KnownCertificate | None, "The issuer that signed it, if staff trust that one now."]
    for_signing: Annotated[bool, "Whether its key usage, if it states one, allows signatures."]
    held_by_another: Annotated[bool, "Whether someone else has ever registered it."] = False
    names_sender: Annotated[bool, "Whether its subject has the sender's name or code. Asked on registering only."] = (
        True
    )
    proved: Annotated[bool, "Whether the request to register it was signed with its key."] = False


@dataclass(slots=True)
class SignedRequestFacts:
    """A member applies to hold an auction, or to take part in one."""

    side: Annotated[Side, "Whether the auction's initiator sells or buys."]
    resident: Annotated[bool, "Whether the sender is a resident."]
    has_signature: Annotated[bool, "Whether an electronic signature came with the application."]
    verified: Annotated[bool, "Whether it is a signature of this application under a certificate of the sender's."]


class Signatures(Section):
    """Electronic signatures."""

    key = "signatures"

    checks: Checks[CertificateFacts]
    """What a certificate must satisfy when it is registered, and whenever it signs."""
    applications: Checks[SignedRequestFacts]
    """What the signature on an application must satisfy."""


class Signatories(Machine):
    """A market's trusted issuers and signing certificates."""

    kind = "signatories"
    commands = (TrustIssuer, RegisterSigningCertificate, RevokeCertificate)
    needs = (Signatures,)

    def decide(self, command: Command, decision: Decision) -> KnownCertificate:
        if isinstance(command, TrustIssuer):
            return decision.keep(_trusted(_read(command.certificate), decision))
        if isinstance(command, RegisterSigningCertificate):
            return decision.keep(_registered(command, decision))
        assert isinstance(command, RevokeCertificate)
        where = {"market": decision.market, "fingerprint": command.fingerprint, "revoked_at": None}
        found: list[KnownCertificate]
        if decision.by.role == "staff":
            found = [*decision.select(SigningCertificate, **where), *decision.select(TrustedIssuer, **where)]
        else:
            found = [*decision.select(SigningCertificate, **where, holder=decision.by.sender)]
        if not found:
            refuse("known-certificate", "You have no certificate with that fingerprint to revoke.")
        revoked = [decision.keep(each.model_copy(update={"revoked_at": decision.now})) for each in found]
        return revoked[0]


def faults_of_signature(application: Signable, side: Side, resident: bool, decision: Decision) -> list[Breach]:
    signature = application.signature
    certificate, faults = (
        certificate_behind(signature, _statement_hash(application, decision), decision) if signature else (None, [])
    )
    facts = SignedRequestFacts(side, resident, has_signature=signature is not None, verified=certificate is not None)
    return decision.broken(decision.rules[Signatures].applications, facts) + faults


def _statement_hash(request: Signable, decision: Decision) -> str:
    return hashlib.sha256(request.statement(decision.by.sender, decision.process)).hexdigest()


def certificate_behind(signature: str, document: str, decision: Decision) -> tuple[str | None, list[Breach]]:
    """The fingerprint of the sender's certificate that verifies a signature of that hash, and its faults.

    A renewed certificate may have the key of an expired one, so one without faults is preferred.
    """
    verdicts = []
    for held in decision.select(SigningCertificate, market=decision.market, holder=decision.by.sender):
        certificate = _read(held.pem)
        if _verifies(certificate, signature, document):
            issuer = decision.find(TrustedIssuer, decision.market, held.issuer)
            trusted = issuer if issuer and issuer.revoked_at is None else None
            facts = CertificateFacts(decision.now, held, trusted, _for_signing(certificate))
            verdicts.append((held.fingerprint, decision.broken(decision.rules[Signatures].checks, facts)))
    return min(verdicts, key=lambda verdict: len(verdict[1])) if verdicts else (None, [])


def _read(text: str) -> x509.Certificate:
    if "PRIVATE KEY" in text:
        refuse("certificate-format", "This holds a private key. Send the certificate alone.")
    try:
        if "-----BEGIN" in text:
            certificate = x509.load_pem_x509_certificate(text.encode())
        else:
            certificate = x509.load_der_x509_certificate(base64.b64decode(text))
        # These are parsed only when they are first read.
        _ = certificate.extensions, certificate.subject, certificate.issuer, certificate.not_valid_before_utc
    except (*_UNREADABLE, x509.UnsupportedGeneralNameType):
        refuse("certificate-format", "This is not an X.509 certificate in PEM, or in DER and base64.")
    with contextlib.suppress(*_UNREADABLE):
        key = certificate.public_key()
        if isinstance(key, rsa.RSAPublicKey) and key.key_size >= _LEAST_RSA_BITS:
            return certificate
        if isinstance(key, ec.EllipticCurvePublicKey) and key.key_size >= _LEAST_CURVE_BITS:
            return certificate
    refuse(
        "certificate-algorithm",
        f"The key must be RSA of {_LEAST_RSA_BITS} bits or more, or ECDSA of {_LEAST_CURVE_BITS} or more. "
        "National algorithms, such as DSTU 4145, are not supported.",
    )


def _described(certificate: x509.Certificate, decision: Decision) -> dict[str, Any]:
    return {
        "market": decision.market,
        "fingerprint": certificate.fingerprint(hashes.SHA256()).hex(),
        "subject": certificate.subject.rfc4514_string(),
        "valid_from": min(max(certificate.not_valid_before_utc, _EARLIEST), _LATEST),
        "valid_until": min(max(certificate.not_valid_after_utc, _EARLIEST), _LATEST),
        "pem": certificate.public_bytes(serialization.Encoding.PEM).decode(),
    }


def _trusted(certificate: x509.Certificate, decision: Decision) -> TrustedIssuer:
    if not any(isinstance(each.value, x509.BasicConstraints) and each.value.ca for each in certificate.extensions):
        refuse("issuer-authority", "This is not the certificate of an authority that may issue others.")
    return TrustedIssuer(**_described(certificate, decision))


def _registered(request: RegisterSigningCertificate, decision: Decision) -> SigningCertificate:
    certificate, member = _read(request.certificate), None
    if decision.by.role != "staff" and (member := decision.member()) is None:
        refuse("known-member", f"{decision.by.name} is not a member of this market.")
    holder, fields = decision.by.sender, _described(certificate, decision)
    issuers = decision.select(TrustedIssuer, market=decision.market, revoked_at=None)
    signers = [issuer for issuer in issuers if _issued(certificate, _read(issuer.pem))]
    issuer = max(signers, key=lambda each: each.valid_until, default=None)
    known = decision.select(SigningCertificate, market=decision.market, fingerprint=fields["fingerprint"])
    revoked_at = next((each.revoked_at for each in known if each.holder == holder), None)
    held = SigningCertificate(
        **fields, holder=holder, issuer=issuer.fingerprint if issuer else "", revoked_at=revoked_at
    )
    facts = CertificateFacts(
        now=decision.now,
        certificate=held,
        issuer=issuer,
        for_signing=_for_signing(certificate),
        held_by_another=any(each.holder != holder for each in known),
        names_sender=_names(certificate, decision.by.name) or (member is not None and _names(certificate, member.name)),
        proved=_verifies(certificate, request.signature or "", _statement_hash(request, decision)),
    )
    decision.enforce(decision.rules[Signatures].checks, facts)
    return held


def _names(certificate: x509.Certificate, name: str) -> bool:
    words = name.casefold().split()
    return any(each.oid in _NAMING and str(each.value).casefold().split() == words for each in certificate.subject)


def _issued(certificate: x509.Certificate, issuer: x509.Certificate) -> bool:
    try:
        certificate.verify_directly_issued_by(issuer)
    except (InvalidSignature, *_UNREADABLE):
        return False
    return True


def _for_signing(certificate: x509.Certificate) -> bool:
    usages = [each.value for each in certificate.extensions if isinstance(each.value, x509.KeyUsage)]
    return all(usage.digital_signature or usage.content_commitment for usage in usages)


def _verifies(certificate: x509.Certificate, in_base64: str, sha256: str) -> bool:
    try:
        signature, digest = base64.b64decode(in_base64), bytes.fromhex(sha256)
    except ValueError:
        return False
    key, hashed = certificate.public_key(), utils.Prehashed(hashes.SHA256())
    if isinstance(key, rsa.RSAPublicKey):
        for scheme in (padding.PKCS1v15(), padding.PSS(padding.MGF1(hashes.SHA256()), padding.PSS.AUTO)):
            with contextlib.suppress(InvalidSignature):
                key.verify(signature, digest, scheme, hashed)
                return True
        return False
    assert isinstance(key, ec.EllipticCurvePublicKey)
    # OpenSSL writes the two numbers in DER. Browsers and smart cards put them side by side.
    half = len(signature) // 2
    side_by_side = utils.encode_dss_signature(int.from_bytes(signature[:half]), int.from_bytes(signature[half:]))
    for encoded in (signature, side_by_side):
        with contextlib.suppress(InvalidSignature):
            key.verify(encoded, digest, ec.ECDSA(hashed))
            return True
    return False
