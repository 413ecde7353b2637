"""A deal: the lots that one buyer and one seller agreed on in one auction, from certificate to agreement."""

from datetime import date as Date
from decimal import Decimal
from enum import StrEnum, auto
from typing import Literal

from pydantic import ConfigDict

from schemas.commands import Command
from schemas.lot_auction.registers import TradingParty
from schemas.members.signatures import Base64, Sha256
from schemas.money.banking import ForeignAmount
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Exact, Figure, Model, Moment, Text

FILE_PAPER = "file_deal_paper"

DealStatus = Literal["awaiting_certificate", "awaiting_agreement", "registered", "cancelled"]
Paper = Literal["certificate", "agreement"]
Signatory = Literal["buyer", "seller", "exchange"]


def deal_process(market: str, deal: str) -> ProcessId:
    return ProcessId(market=market, kind="deal", name=deal)


class OpenDeal(Command):
    """The auction has already blocked the buyer's deposit for the deal."""

    do = "open_deal"
    roles = ("process",)

    auction: str
    buyer: TradingParty
    seller: TradingParty


class CertificateSigning(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "sign-1", "signature": "MEUCIQDx"}]})

    signature: Base64 | None = None
    """Over the PDF's bytes, with SHA-256 and ECDSA or RSA, in base64. A non-resident may leave it out."""


class AgreementSigning(CertificateSigning):
    scan: Sha256 | None = None
    """Your upload of the signed agreement, where it is made on paper."""


class FiledPaper(Model):
    """The stored document that a signing is about. The API fills this in, never the sender."""

    document: Sha256
    """Its hash."""
    revision: int = 0
    """How often it had been drawn up anew."""


class SignCertificate(CertificateSigning, FiledPaper):
    do = "sign_certificate"
    roles = ("trading", "staff")


class SignAgreement(AgreementSigning, FiledPaper):
    do = "sign_agreement"


class AllowPaper(Command):
    """The board lets the parties make their agreement on paper."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "board-3", "resolution": "Minutes No. 3"}]})
    do = "allow_paper"
    roles = ("staff",)

    resolution: Text


class DisposeOfDeposit(Command):
    """What becomes of a deposit that a cancelled or registered deal still blocks. The rest is released."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "board-4", "to_seller": "3200", "resolution": "Minutes No. 4"}]}
    )
    do = "dispose_of_deposit"
    roles = ("staff",)

    to_seller: Figure = Decimal(0)
    """What is withheld for the seller."""
    to_exchange: Figure = Decimal(0)
    """What is withheld for the exchange."""
    resolution: Text
    """The board's resolution, or the confirmation that the agreement was performed."""


class DealLot(Model):
    ref: str
    goods: str
    goods_name: str
    warehouse: str
    quantity: Exact
    value: Exact
    value_with_vat: Exact


class DealSignature(Model):
    paper: Paper
    signatory: Signatory
    by: str
    key_id: str | None
    at: Moment
    document: str
    """The SHA-256 hash of what was signed."""
    signature: str | None
    """In base64. Null where the document was accepted with an API key alone."""
    certificate: str | None
    """The fingerprint of the certificate that verified it."""


class Deal(Record):
    register_name = "deals"
    key_fields = ("market", "id")
    indexes = (("market", "auction"), ("market", "date"))

    id: str
    """The auction's id, a colon and a number. It is the number of the certificate and of the agreement."""
    auction: str
    """The auction's id."""
    date: Date
    """The day of the auction."""
    issued_at: Moment
    """When the certificate was issued."""
    buyer: TradingParty
    """Who buys."""
    seller: TradingParty
    """Who sells."""
    category: str
    """The code of the goods' category."""
    category_name: str
    """The category's name."""
    unit: str
    """What quantities are measured in."""
    currency: str
    """The currency of every sum."""
    delivery_from: Date
    """The first day of delivery."""
    delivery_to: Date
    """The last day of delivery."""
    lots: list[DealLot]
    """The lots won."""
    value: Exact
    """The sum of the winning bids."""
    vat_included: bool
    """Whether that includes VAT."""
    vat: Exact
    """The VAT within the value, or on top of it."""
    agreement_price: Exact
    """The price of the agreement."""
    in_foreign_currency: bool
    """Whether its documents give sums in foreign currencies too."""
    foreign_values: list[ForeignAmount] = []
    """If so, the value at the official rates of the auction's day."""
    foreign_prices: list[ForeignAmount] = []
    """The agreement's price at those rates."""
    commission: Exact
    """The exchange's commission, with VAT."""
    deposit: Exact
    """What the buyer had blocked for these lots."""
    performance_deposit: Exact
    """What the buyer must block in order to sign the agreement."""
    on_paper: bool
    """Whether the agreement is signed outside the system, and the buyer uploads a scan."""
    certificate_due: Moment
    """When the certificate must be signed."""
    agreement_due: Moment
    """When the agreement must be signed."""
    status: DealStatus
    """How far the deal has come."""
    reminders: list[Moment] = []
    """The reminders still to be sent in this signing window."""
    lapses_at: Moment | None = None
    """When the deal is cancelled unless the awaited document is signed."""
    signatures: list[DealSignature] = []
    """Who has signed what."""
    certificate_revision: int = 0
    """How often a late official rate has had the certificate drawn up anew."""
    agreement_revision: int = 0
    """The same for the agreement."""
    scan: str | None = None
    """The hash of the scanned agreement."""
    ended_at: Moment | None = None
    """When it was registered or cancelled."""
    at_fault: list[Literal["buyer", "seller"]] = []
    """Whose fault the cancellation was."""
    blocked: Exact = Decimal(0)
    """What the deal still blocks on the buyer's account."""
    withheld: Exact = Decimal(0)
    """What the board withheld."""
    edition: str
    """The hash of the rules that it runs under."""

    def signed(self, paper: Paper, signatory: Signatory) -> bool:
        return any((each.paper, each.signatory) == (paper, signatory) for each in self.signatures)

    def revision(self, paper: Paper) -> int:
        return self.certificate_revision if paper == "certificate" else self.agreement_revision

    @property
    def concerns(self) -> list[str]:
        """The parties and their brokers."""
        return sorted({self.buyer.code, self.buyer.broker, self.seller.code, self.seller.broker})


class DealConcern(Record):
    """Lists a deal under each member that may read it."""

    register_name = "deal_concerns"
    key_fields = ("market", "member", "deal")

    member: str
    deal: str
    auction: str
    issued_at: Moment
    status: DealStatus


class DealStanding(Model):
    id: str
    status: DealStatus
    at_fault: list[str]
    blocked: Exact


class PaperToFile(Model):
    deal: ProcessId
    paper: Paper


class DealMoment(StrEnum):
    REMINDER = "remind"
    SIGNATURES_DUE = "due"
    """No step is taken then. The rules refuse a later signature, and the cancellation follows."""
    CANCELLATION = "cancel"


class DealStep(StrEnum):
    REMIND_SIGNATORIES = auto()
    CANCEL_DEAL = auto()
