"""The section of the rule files that a deal reads, and the facts that it can ask about."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from engine.members.parties import Now
from engine.rules.calendar import DueTime
from engine.rules.checks import Checks
from engine.rules.expressions import Condition, Formula, Sum, Template
from engine.rules.sections import Cited, Section
from schemas.lot_auction.deal import Deal, DisposeOfDeposit, Paper, Signatory
from schemas.lot_auction.registers import LotAuction, TradingParty
from schemas.money.banking import ForeignAmount
from schemas.values import Model, Text

TheDeal = Annotated[Deal, "The deal as it stands."]


def deposit_hold(deal: str) -> str:
    return f"deal {deal}"


def performance_hold(deal: str) -> str:
    return f"performance of deal {deal}"


@dataclass(slots=True)
class TradeFacts:
    """The lots that one party won in one auction."""

    auction: Annotated[LotAuction, "The auction."]
    buyer: Annotated[TradingParty, "Who buys."]
    seller: Annotated[TradingParty, "Who sells."]
    value: Annotated[Decimal, "The sum of the winning bids."]
    vat: Annotated[Decimal, "The VAT within that value, or on top of it."]


@dataclass(slots=True)
class SigningFacts:
    """Someone signs or accepts a document."""

    now: Now
    deal: TheDeal
    signatory: Annotated[Signatory, "For whom the sender signs."]
    by_broker: Annotated[bool, "Whether the sender is the trading participant, and not its client."]
    resident: Annotated[bool, "Whether the sender is a resident. The exchange's staff are."]
    certificate_signed: Annotated[bool, "Whether the buyer has signed the certificate."]
    signed_already: Annotated[bool, "Whether that side has signed this document before."]
    has_signature: Annotated[bool, "Whether an electronic signature came with the command."]
    verified: Annotated[bool, "Whether it is a signature of this document under a certificate of the sender's."]
    has_scan: Annotated[bool, "Whether a scan came with the command."]
    can_secure: Annotated[bool, "Whether the buyer, if it is the one who signs, has the performance deposit free."]


@dataclass(slots=True)
class LapseFacts:
    """A signing window has passed."""

    deal: TheDeal
    buyer_signed: Annotated[bool, "Whether the buyer signed the awaited document."]
    seller_signed: Annotated[bool, "Whether the seller did."]


@dataclass(slots=True)
class DisposalFacts:
    """Staff dispose of a deposit."""

    deal: TheDeal
    disposal: Annotated[DisposeOfDeposit, "What they have decided."]


@dataclass(slots=True)
class PaperFacts:
    """A document is drawn up. Sums are text here, written with all their decimals."""

    deal: Annotated[Deal, "The deal."]
    exchange: Annotated[str, "The exchange's name."]
    value: Annotated[str, "The deal's value."]
    vat: Annotated[str, "Its VAT."]
    price: Annotated[str, "The agreement's price."]
    commission: Annotated[str, "The exchange's commission."]
    deposit: Annotated[str, "The buyer's deposit."]
    performance_deposit: Annotated[str, "The performance deposit."]


class Amount(Cited):
    amount: Formula[TradeFacts]
    """The sum."""


class Fee(Amount):
    amount: Sum[TradeFacts]
    """The sum."""


class SomeDeals(Cited):
    when: Condition[TradeFacts]
    """Which deals."""


class Fault(Cited):
    buyer: Condition[LapseFacts]
    """When the buyer is at fault. Its deposit then stays blocked until the board decides."""
    seller: Condition[LapseFacts] | None = None
    """When the seller is at fault; never, if this is left out."""


class SigningWindow(Model):
    due: DueTime
    """When the document must be signed, counted from the day of the auction."""
    reminders: list[DueTime] = Field(max_length=20)
    """When those who have not signed are reminded, counted from the day on which it is due."""
    cancellation: DueTime
    """When the deal is cancelled for want of a signature, counted from that day too."""
    fault: Fault
    """Whose fault that is."""
    checks: Checks[SigningFacts]
    """What a signing must satisfy."""


class Disposal(Cited):
    decision_due: DueTime
    """When the board should have decided on a cancelled deal's deposit, counted from the cancellation."""
    checks: Checks[DisposalFacts]
    """What the decision must satisfy."""


class Deals(Section):
    """After the trade."""

    key = "deals"
    needs = ("deal_papers", "signatures", "sanctions", "billing", "pricing", "action_hours")

    commission: Fee
    """What the buyer owes the exchange. It is taken from the deposit, and any rest is invoiced."""
    agent_fee: Fee
    """What the buyer owes the agent, if the auction had one."""
    agreement_price: Amount
    """The price that the agreement states."""
    in_foreign_currency: SomeDeals
    """Deals whose documents also give sums at the official rates of the auction's day."""
    on_paper: SomeDeals
    """Agreements of which the buyer uploads a scan."""
    certificate: SigningWindow
    """Signing the certificate."""
    agreement: SigningWindow
    """Signing the agreement."""
    disposal: Disposal
    """Withholding or releasing a deposit."""

    def window(self, paper: Paper) -> SigningWindow:
        return self.certificate if paper == "certificate" else self.agreement


class Wording(Cited):
    title: Template[PaperFacts]
    """The heading."""
    above: list[Template[PaperFacts]]
    """The paragraphs above the table of lots."""
    below: list[Template[PaperFacts]]
    """The paragraphs below it."""
    in_foreign_currency: Template[ForeignAmount]
    """A last line for each official rate, in deals that have sums in foreign currencies."""


class DealPapers(Section):
    """The words of the documents."""

    key = "deal_papers"

    columns: dict[Literal["lot", "goods", "warehouse", "quantity", "value"], Text] = Field(min_length=1)
    """The table of lots: its columns, with their headings."""
    certificate: Wording
    """The certificate's words."""
    agreement: Wording
    """The agreement's words."""
