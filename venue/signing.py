"""Signs with a member's private key, and makes throw-away keys for scenarios and the demo."""

import base64
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa

from schemas.members.signatures import Signable
from schemas.process import ProcessId

S = TypeVar("S", bound=Signable)
PrivateKey = ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey


def signature_of(document: bytes, key: PrivateKey) -> str:
    if isinstance(key, rsa.RSAPrivateKey):
        return base64.b64encode(key.sign(document, padding.PKCS1v15(), hashes.SHA256())).decode()
    return base64.b64encode(key.sign(document, ec.ECDSA(hashes.SHA256()))).decode()


def signed(request: S, sender: str, process: ProcessId, key: PrivateKey) -> S:
    return request.model_copy(update={"signature": signature_of(request.statement(sender, process), key)})


@dataclass(frozen=True)
class Identity:
    key: PrivateKey
    certificate: x509.Certificate

    @classmethod
    def made(
        cls,
        name: str,
        valid_from: datetime,
        valid_until: datetime,
        *,
        issuer: "Identity | None" = None,
        key: PrivateKey | None = None,
        for_signing: bool = True,
    ) -> "Identity":
        """With no issuer it is an authority, which signs its own certificate."""
        key = key or ec.generate_private_key(ec.SECP256R1())
        subject = x509.Name([x509.NameAttribute(x509.NameOID.ORGANIZATION_NAME, name)])
        usage = x509.KeyUsage(
            digital_signature=for_signing,
            content_commitment=for_signing,
            key_encipherment=False,
            data_encipherment=False,
            key_agreement=not for_signing,
            key_cert_sign=issuer is None,
            crl_sign=False,
            encipher_only=False,
            decipher_only=False,
        )
        certificate = (
            x509.CertificateBuilder()
            .subject_name(subject)
            .issuer_name(issuer.certificate.subject if issuer else subject)
            .public_key(key.public_key())
            .serial_number(x509.random_serial_number())
            .not_valid_before(valid_from)
            .not_valid_after(valid_until)
            .add_extension(x509.BasicConstraints(ca=issuer is None, path_length=None), critical=True)
            .add_extension(usage, critical=True)
            .sign(issuer.key if issuer else key, hashes.SHA256())
        )
        return cls(key, certificate)

    @property
    def pem(self) -> str:
        return self.certificate.public_bytes(serialization.Encoding.PEM).decode()

    @property
    def fingerprint(self) -> str:
        return self.certificate.fingerprint(hashes.SHA256()).hex()
