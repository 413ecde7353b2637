import asyncio
import base64
import hashlib
import json
from datetime import UTC, datetime

import pytest
import uvicorn
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, padding, rsa, utils
from cryptography.hazmat.primitives.serialization import pkcs12

from schemas.lot_auction.commands import AnnounceLots, ApplyForLots, BidOnLot, lot_auction_process
from schemas.lot_auction.deal import SignCertificate, deal_process
from schemas.members.signatures import RegisterSigningCertificate, RevokeCertificate, TrustIssuer, signatories_process
from tests.support.command_line import run
from tests.support.lots import DEAL, ISSUER, VALID, Market, accepted, fund, lot, terms, win_sale
from venue.servers import free_port
from venue.signing import Identity, signature_of, signed

REGISTER, PDF = signatories_process("urb"), b"%PDF the certificate"
RSA = rsa.generate_private_key(65537, 2048)
MILL, MILL_RSA = Identity.made("MILL", *VALID, issuer=ISSUER), Identity.made("MILL", *VALID, issuer=ISSUER, key=RSA)
PEM, DER, PKCS8 = serialization.Encoding.PEM, serialization.Encoding.DER, serialization.PrivateFormat.PKCS8
BARE, LOCKED = serialization.NoEncryption(), serialization.BestAvailableEncryption("пароль".encode())


@pytest.fixture
def market():
    """MILL has won a lot."""
    market, sale = Market(), lot_auction_process("urb", "FOREST.may")
    market.admit("FOREST")
    market.admit("MILL", cash=1000)
    market.ask("staff", REGISTER, TrustIssuer, certificate=ISSUER.pem)
    market.ask("FOREST", sale, AnnounceLots, **terms())
    market.ask("MILL", sale, ApplyForLots, lots=["a"])
    market.at("2026-05-12 10:01")
    market.ask("MILL", sale, BidOnLot, lot="a", price="20000")
    market.at("2026-05-12 11:00")
    return market


def register(market, certificate, who="MILL"):
    return [
        each.rule for each in market.ask(who, REGISTER, RegisterSigningCertificate, certificate=certificate).breaches
    ]


def sent(market, who, process, command):
    return [each.rule for each in market.ask(who, process, type(command), **command.model_dump(mode="json")).breaches]


def sign(market, signature):
    encoded = signature if isinstance(signature, str) else base64.b64encode(signature).decode()
    signing = {"signature": encoded, "document": hashlib.sha256(PDF).hexdigest()}
    return [
        each.rule
        for each in market.ask("MILL", deal_process("urb", "FOREST.may:1"), SignCertificate, **signing).breaches
    ]


def as_a_browser_signs():
    return b"".join(n.to_bytes(32) for n in utils.decode_dss_signature(MILL.key.sign(PDF, ec.ECDSA(hashes.SHA256()))))


@pytest.mark.parametrize(
    "signature",
    [
        signature_of(PDF, MILL.key),
        as_a_browser_signs(),
        signature_of(PDF, RSA),
        base64.encodebytes(RSA.sign(PDF, padding.PSS(padding.MGF1(hashes.SHA256()), 32), hashes.SHA256())).decode(),
    ],
    ids=["ECDSA", "ECDSA side by side", "RSA", "RSA-PSS in wrapped lines"],
)
def test_the_usual_kinds_of_signature_are_verified(market, signature):
    assert register(market, MILL.pem.replace("\n", "\r\n")) == []
    assert register(market, base64.b64encode(MILL_RSA.certificate.public_bytes(DER)).decode()) == []
    assert sign(market, signature) == []


def test_no_other_bytes_and_no_other_members_key_will_do(market):
    forest = Identity.made("FOREST", *VALID, issuer=ISSUER)
    assert register(market, MILL.pem) + register(market, MILL_RSA.pem) + register(market, forest.pem, "FOREST") == []
    for wrong in (
        signature_of(PDF + b" ", MILL.key),
        signature_of(PDF, forest.key),
        "A",
        "====",
        b"\0",
        b"\xff" * 2000,
    ):
        assert sign(market, wrong) == ["signature-of-this-certificate"]
    revocation = {"fingerprint": MILL.fingerprint, "reason": "Not mine"}
    assert market.ask("FOREST", REGISTER, RevokeCertificate, **revocation).outcome == "refused"


def test_an_expired_certificate_is_refused_until_its_key_is_certified_again(market):
    short = Identity.made("MILL", VALID[0], datetime(2026, 5, 13, tzinfo=UTC), issuer=ISSUER, key=MILL.key)
    assert register(market, short.pem) == []
    market.at("2026-05-13 10:00")
    assert sign(market, signature_of(PDF, MILL.key)) == ["within-validity"]
    assert register(market, MILL.pem) == []
    assert sign(market, signature_of(PDF, MILL.key)) == []


def test_a_certificate_signs_nothing_once_staff_distrust_its_issuer(market):
    register(market, MILL.pem)
    market.ask("staff", REGISTER, RevokeCertificate, fingerprint=ISSUER.fingerprint, reason="Compromised")
    assert sign(market, signature_of(PDF, MILL.key)) == ["trusted-issuer"]


def test_what_is_not_a_good_certificate_is_not_registered(market):
    namesake, never = Identity.made("Authority", *VALID), datetime(9999, 12, 31, 23, 59, 59, tzinfo=UTC)
    weak = rsa.generate_private_key(65537, 1024)
    for text, rule in (
        ("hello", "certificate-format"),
        ("сертифікат", "certificate-format"),
        (MILL.pem[:200], "certificate-format"),
        (MILL.pem + MILL.key.private_bytes(PEM, PKCS8, BARE).decode(), "certificate-format"),
        (Identity.made("MILL", *VALID, issuer=ISSUER, key=weak).pem, "certificate-algorithm"),
        (
            Identity.made("MILL", *VALID, issuer=ISSUER, key=ed25519.Ed25519PrivateKey.generate()).pem,
            "certificate-algorithm",
        ),
        (Identity.made("MILL", *VALID, issuer=namesake).pem, "trusted-issuer"),
        (Identity.made("MILL", VALID[1], never, issuer=ISSUER).pem, "within-validity"),
    ):
        assert register(market, text) == [rule]
    assert market.ask("staff", REGISTER, TrustIssuer, certificate=MILL.pem).outcome == "refused"


def test_a_copy_of_anothers_certificate_is_of_no_use_and_does_not_keep_its_owner_out(market):
    assert register(market, MILL.pem, "FOREST") == ["senders-own"]
    assert register(market, MILL.pem) == []
    market.ask("MILL", REGISTER, RevokeCertificate, fingerprint=MILL.fingerprint, reason="Stolen")
    stolen = signed(RegisterSigningCertificate(ref="k", certificate=MILL.pem), "FOREST", REGISTER, MILL.key)
    assert sent(market, "FOREST", REGISTER, stolen) == ["personal"]


def test_a_certificate_in_a_persons_name_is_registered_with_proof_of_its_key(market):
    director = Identity.made("Директор", *VALID, issuer=ISSUER)
    assert register(market, director.pem) == ["senders-own"]
    proved = signed(RegisterSigningCertificate(ref="k", certificate=director.pem), "MILL", REGISTER, director.key)
    assert sent(market, "FOREST", REGISTER, proved) == ["senders-own"]
    assert sent(market, "MILL", REGISTER, proved) == []


def test_a_venue_that_insists_takes_only_signed_applications_from_residents(tmp_path):
    market, sale = Market(("and has_signature", "and (resident or has_signature)")), lot_auction_process("urb", "F.may")
    market.admit("F", resident=False)
    market.admit("MILL", cash=2000)
    market.ask("staff", REGISTER, TrustIssuer, certificate=ISSUER.pem)
    register(market, MILL.pem)
    assert sent(market, "F", sale, AnnounceLots(**terms(lots=[lot("дуб"), lot("b")]))) == []
    application = ApplyForLots(ref="a", lots=["дуб"])
    assert sent(market, "MILL", sale, application) == ["signed-for-forward-auction"]

    (key := tmp_path / "key.pem").write_bytes(MILL.key.private_bytes(PEM, PKCS8, BARE))
    (body := tmp_path / "body.json").write_text(application.model_dump_json(), encoding="utf-8-sig")
    options = (body, "--market", "urb", "--sender", "MILL", "--key", key)
    assert "category" in run("sign", "request", "announce", *options).err
    printed = json.loads(run("sign", "request", "apply", *options, "--auction", "F.may").out)
    statement = 'MILL\nurb/lot_auction/F.may\napply\n{"lots":["дуб"],"ref":"a"}'.encode()
    MILL.key.public_key().verify(base64.b64decode(printed["signature"]), statement, ec.ECDSA(hashes.SHA256()))
    assert sent(market, "MILL", sale, ApplyForLots(**printed | {"lots": ["b"]})) == ["signed-for-forward-auction"]
    assert sent(market, "MILL", sale, ApplyForLots(**printed)) == []


def test_a_key_is_read_in_any_usual_form(tmp_path):
    (document := tmp_path / "certificate.pdf").write_bytes(PDF)
    key, pem = tmp_path / "key", RSA.private_bytes(PEM, PKCS8, BARE)
    for content in (
        pem,
        b"\xef\xbb\xbf" + pem.replace(b"\n", b"\r\n"),
        pem.decode().encode("utf-16"),
        RSA.private_bytes(DER, PKCS8, BARE),
        RSA.private_bytes(PEM, PKCS8, LOCKED),
        pkcs12.serialize_key_and_certificates(b"mill", RSA, MILL_RSA.certificate, None, LOCKED),
    ):
        key.write_bytes(content)
        signature = run("sign", "file", document, "--key", key, "--password", "пароль").out
        RSA.public_key().verify(base64.b64decode(signature), PDF, padding.PKCS1v15(), hashes.SHA256())
    assert "password" in run("sign", "file", document, "--key", key).err


async def test_a_member_signs_from_the_command_line(urb, tmp_path):
    await urb.admit("FOREST")
    await fund(urb, "1000", "MILL")
    await accepted(urb, "staff", "/trusted-issuers", {"ref": "issuer", "certificate": ISSUER.pem})
    await accepted(urb, "MILL", "/signing-certificates", {"ref": "key", "certificate": MILL.pem})
    await win_sale(urb)
    (key := tmp_path / "key.pem").write_bytes(MILL.key.private_bytes(PEM, PKCS8, BARE))

    port, copy = free_port(), tmp_path / "copy.pdf"
    server = uvicorn.Server(uvicorn.Config(urb.app, port=port, lifespan="off", log_config=None))
    serving = asyncio.create_task(server.serve())
    while not (server.started or serving.done()):  # noqa: ASYNC110 - uvicorn has no event to wait on
        await asyncio.sleep(0.01)
    options = ("--market", "urb", "--key", key, "--url", f"http://127.0.0.1:{port}", "--save", copy)
    try:
        said = [
            await asyncio.to_thread(run, "sign", "deal", "FOREST.may:1", paper, *options, "--api-key", urb.keys["MILL"])
            for paper in ("agreement", "certificate")
        ]
    finally:
        server.should_exit = True
        await serving
    assert "(11.6)" in said[0].err and "awaiting_agreement" in said[1].out
    (signature,) = (await urb.get("FOREST", DEAL)).json()["signatures"]
    assert signature["certificate"] == MILL.fingerprint
    MILL.key.public_key().verify(base64.b64decode(signature["signature"]), copy.read_bytes(), ec.ECDSA(hashes.SHA256()))
