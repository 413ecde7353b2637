import hashlib
import json
import ssl
import sys
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import quote

import httpx
import typer
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization import pkcs12
from pydantic import ValidationError

from schemas.auction.commands import auction_id
from schemas.lot_auction.commands import AnnounceLots, ApplyForLots, lot_auction_process
from schemas.lot_auction.deal import Paper
from schemas.members.signatures import RegisterSigningCertificate, Signable, signatories_process
from venue.signing import PrivateKey, signature_of, signed
from venue.stop import Stop

app = typer.Typer(name="sign", help="Sign documents with your private key, which stays with you.", no_args_is_help=True)

_REQUESTS: dict[str, type[Signable]] = {
    kind.do: kind for kind in (AnnounceLots, ApplyForLots, RegisterSigningCertificate)
}

KeyFile = Annotated[
    Path, typer.Option("--key", exists=True, dir_okay=False, help="Your private key, as PEM, DER or PKCS #12.")
]
Password = Annotated[
    str | None,
    typer.Option(envvar="TRADEHALL_KEY_PASSWORD", help="The key file's password. It is asked for if needed."),
]
Document = Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="The PDF that you downloaded and read.")]


@app.command()
def file(document: Document, key: KeyFile, password: Password = None) -> None:
    """Print a file's signature in base64, to send through the API or the console."""
    typer.echo(signature_of(document.read_bytes(), _private_key(key, password)))


@app.command()
def request(
    kind: Annotated[Literal["announce", "apply", "register_key"], typer.Argument(help="What you ask for.")],
    body: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="The request's body, in JSON.")],
    market: Annotated[str, typer.Option(help="The market's code.")],
    sender: Annotated[str, typer.Option(help="Your member's code; for staff, staff: and your name.")],
    key: KeyFile,
    auction: Annotated[str | None, typer.Option(help="The id of the auction that you apply to.")] = None,
    password: Password = None,
) -> None:
    """Print a request's body with your signature in it, to send through the API."""
    if (kind == "apply") != (auction is not None):
        raise Stop("--auction goes with 'apply', which needs it.")
    try:
        unsigned = _REQUESTS[kind].model_validate(json.loads(body.read_bytes()))
        process = (
            signatories_process(market)
            if kind == "register_key"
            else lot_auction_process(market, auction or auction_id(sender, unsigned.ref))
        )
    except ValidationError as error:
        faults = (f"{'.'.join(map(str, each['loc'])) or body}: {each['msg']}" for each in error.errors()[:10])
        raise Stop(f"This is no request to {kind}. {'; '.join(faults)}") from error
    except (ValueError, RecursionError) as error:
        raise Stop(f"{body} is not JSON: {error}") from error
    complete = signed(unsigned, sender, process, _private_key(key, password))
    typer.echo(json.dumps(complete.model_dump(mode="json", exclude_defaults=True)))


@app.command()
def deal(
    deal: Annotated[str, typer.Argument(help="The deal's id, such as FOREST.march:1.")],
    paper: Annotated[Paper, typer.Argument(help="Which of its documents.")],
    market: Annotated[str, typer.Option(help="The market's code.")],
    key: KeyFile,
    api_key: Annotated[str, typer.Option(envvar="TRADEHALL_API_KEY", help="Your trading key.")],
    url: Annotated[str, typer.Option(envvar="TRADEHALL_URL", help="The exchange's address.")] = "http://127.0.0.1:8000",
    save: Annotated[Path | None, typer.Option(dir_okay=False, help="Keep a copy of the PDF here.")] = None,
    password: Password = None,
) -> None:
    """Fetch a deal's certificate or agreement, sign it, and send the signature."""
    private_key = _private_key(key, password)
    address = f"{url.rstrip('/')}/v1/markets/{quote(market, safe='')}/deals/{quote(deal, safe='')}/{paper}"
    document = _call("GET", f"{address}.pdf", api_key).content
    if save:
        save.write_bytes(document)
    signature = signature_of(document, private_key)
    # A ref stands for one content, and no two ECDSA signatures are the same.
    signing = {"ref": f"sign-{hashlib.sha256(signature.encode()).hexdigest()[:24]}", "signature": signature}
    status = _call("POST", f"{address}/signatures", api_key, json=signing).json()["result"]["status"]
    typer.echo(f"Signed the {paper} of {deal} (SHA-256 {hashlib.sha256(document).hexdigest()}). The deal is {status}.")


def _call(method: str, address: str, api_key: str, **options: Any) -> httpx.Response:
    try:
        headers = {"Authorization": f"Bearer {api_key.strip()}"}
        response = httpx.request(
            method, address, headers=headers, timeout=60, verify=ssl.create_default_context(), **options
        )
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        raise Stop(f"Cannot reach {address}: {error}") from error
    if response.is_success:
        return response
    if "problem+json" not in response.headers.get("content-type", ""):
        raise Stop(f"{address} answered {response.status_code}, and not as Tradehall does. Check --url.")
    problem = response.json()
    raise Stop(
        " ".join(f"{each['message']} ({each['clause']})" for each in problem.get("breaches", [])) or problem["detail"]
    )


def _private_key(path: Path, password: str | None) -> PrivateKey:
    content = path.read_bytes()
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        # Windows PowerShell writes redirected text as UTF-16.
        content = content.decode("utf-16", errors="replace").encode()
    key = _opened(content, None) or (_opened(content, password.encode()) if password else None)
    if key is None and password is None and sys.stdin.isatty():
        key = _opened(content, typer.prompt(f"Password for {path}", hide_input=True).encode())
    if key is None:
        raise Stop(f"{path} is not a private key in PEM, DER or PKCS #12, or its password is missing or wrong.")
    if not isinstance(key, PrivateKey):
        raise Stop(f"{path} holds a kind of key that the exchange cannot verify. Use an RSA or ECDSA key.")
    return key


def _opened(content: bytes, password: bytes | None) -> object:
    for load in (serialization.load_pem_private_key, serialization.load_der_private_key, _from_pkcs12):
        try:
            return load(content, password)
        except (ValueError, TypeError, UnsupportedAlgorithm):
            continue
    return None


def _from_pkcs12(content: bytes, password: bytes | None) -> object:
    return pkcs12.load_key_and_certificates(content, password)[0]
