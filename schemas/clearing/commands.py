"""What members and staff send to a clearing house."""

from decimal import Decimal
from typing import Any, Literal

from pydantic import ConfigDict, Field

from schemas.book import BookOrder
from schemas.clearing.codes import ClusterCode, SectionCode
from schemas.commands import Command
from schemas.money.ledger import ReverseTransfer
from schemas.process import ProcessId
from schemas.values import Code, Count, Figure, Id, Model, Ref, Side, Text

HOUSE = "derivatives"
MAIN_ACCOUNT = "main"

AccountType = Literal["own", "client", "trust"]
ClusterType = Literal["own", "client", "trust", "segregated"]
Offsetting = Literal["netting", "half netting"]
Bar = Literal["opening", "orders"]
"""What a restriction bars: orders that open positions, or all orders."""
Deliverable = Literal["securities", "metal", "grain"]


def house_process(market: str) -> ProcessId:
    return ProcessId(market=market, kind="clearing_house", name=HOUSE)


def example(**fields: Any) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": [fields]})


class ByStaff(Command):
    roles = ("staff",)


class OpenHouse(Command):
    """List the contracts of the rules in force, and wait for the next clearing."""

    do = "open_house"
    roles = ("staff", "process")


class OpenCluster(Command):
    """Open a cluster with its main section, XXYY000."""

    model_config = example(ref="clients", cluster="BR01", type="client")
    do = "open_cluster"

    cluster: ClusterCode
    type: ClusterType
    account: Code | None = None
    """One of your settlement accounts. A new one is opened if this is left out."""
    owner: Code | None = None
    """For a segregated cluster: the account owner, who must then sign."""


class Segregate(Command):
    """Name an owner for a client or trust cluster. It is segregated once the owner signs."""

    model_config = example(ref="segregate-1", cluster="BR01", owner="PENSION")
    do = "segregate"

    cluster: ClusterCode
    owner: Code


class SignForCluster(Command):
    """As an account owner, join the application that names you."""

    model_config = example(ref="sign-1", cluster="BR01")
    do = "sign_for_cluster"

    cluster: ClusterCode


class OpenSection(Command):
    model_config = example(ref="client-17", section="BR01017", client="C17")
    do = "open_section"

    section: SectionCode
    client: Code | None = None
    """Your code for the client whose section it is. Leave it out for a section of your own."""


class CloseSection(Command):
    """Close an empty section. Closing the main section, which goes last, closes its cluster."""

    model_config = example(ref="close-17", section="BR01017")
    do = "close_section"

    section: SectionCode


class MoveCluster(Command):
    """Connect a cluster with another of your settlement accounts, at the next night clearing."""

    model_config = example(ref="move-1", cluster="BR02", account="BR-2")
    do = "move_cluster"

    cluster: ClusterCode
    account: Code


class Netting(Model):
    sections: Offsetting = "half netting"
    """Whether a gain in one section offsets a loss in another."""
    calendar_spreads: Offsetting = "half netting"
    """The same for futures on one underlying asset. It counts only where sections are netted."""
    inter_contract_spreads: Offsetting = "half netting"
    """The same for related underlying assets. It counts only where sections are netted."""


class ChooseNetting(Command, Netting):
    """Choose how a cluster's margin is computed, from the next night clearing."""

    model_config = example(ref="netting-1", cluster="BR01", sections="netting", calendar_spreads="netting")
    do = "choose_netting"

    cluster: ClusterCode


class SetClusterLimit(Command):
    model_config = example(ref="limit-1", cluster="BR01", limit="500000")
    do = "set_cluster_limit"

    cluster: ClusterCode
    limit: Figure | None = None
    """The cluster's trading limit. Without one it is the value of the cluster's collateral."""
    checked: bool = True
    """Whether orders and returns must leave the cluster with enough."""


class SetClientLimit(Command):
    model_config = example(ref="limit-2", section="BR01017", limit="40000")
    do = "set_client_limit"

    section: SectionCode
    limit: Figure | None = None
    """The section's trading limit. Without one its orders are not checked at this level."""


class RestrictionTerms(Model):
    bars: Bar | None = None
    """What to bar: orders that open positions, or all orders. Leave it out to withdraw the instruction."""
    coefficient: Figure = Decimal(1)
    """How many times its limit a register may be short before it is restricted."""
    cancel_orders: bool = False
    """Whether its active orders are then cancelled."""


class InstructRestriction(Command, RestrictionTerms):
    """Have a cluster, or each of its sections that has a client limit, restricted when it runs short."""

    model_config = example(ref="guard-1", cluster="BR01", level="sections", bars="opening", coefficient="0.5")
    do = "instruct_restriction"

    cluster: ClusterCode
    level: Literal["cluster", "sections"]


class LiftRestriction(ByStaff):
    """Let a settlement account that is still short place orders again."""

    model_config = example(ref="lift-1", account="BR-1")
    do = "lift_restriction"

    account: Code


class Collateral(Command):
    model_config = example(ref="payment-881", section="BR01000", amount="50000")

    section: SectionCode
    amount: Figure
    currency: Code | None = None
    """The market's own if it is left out."""


class PostCollateral(Collateral):
    do = "post_collateral"
    roles = ("staff",)


class ReverseCollateral(ReverseTransfer):
    """Take back collateral that was posted wrongly. An account that is then short gets a call in the next clearing."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "undo-1", "section": "BR00000", "entry": 7, "reason": "Mistyped"}]}
    )
    do = "reverse_collateral"

    section: SectionCode
    """The section that it was posted to."""


class ReturnCollateral(Collateral):
    """Take collateral back. That of a segregated cluster goes back to its owner only."""

    do = "return_collateral"


class MoveCollateral(Command):
    """Move money between the main sections of two clusters."""

    model_config = example(ref="move-2", source="BR00", target="BR02", amount="10000")
    do = "move_collateral"

    source: ClusterCode
    target: ClusterCode
    amount: Figure


class SetCollateralRate(ByStaff):
    """A foreign currency's rate, from the next night clearing."""

    model_config = example(ref="usd-0303", currency="USD", rate="81.5")
    do = "set_rate"

    currency: Code
    rate: Figure


class SetTax(ByStaff):
    """The tax for which a settlement account must keep collateral."""

    model_config = example(ref="tax-1", account="BR-1", amount="1200")
    do = "set_tax"

    account: Code
    amount: Figure


class SetSettlementPrice(ByStaff):
    """A contract's price for the next clearing. A contract without one gets no variation margin then."""

    model_config = example(ref="index-0303-day", instrument="INDEX", price="110250")
    do = "settlement_price"

    instrument: Ref
    price: Figure


class SetRiskParameters(ByStaff):
    """Change a contract's risk parameters at once. Those left out stay."""

    model_config = example(ref="index-wider", instrument="INDEX", risk_range="15000")
    do = "set_risk_parameters"

    instrument: Ref
    risk_range: Figure | None = None
    price_limit: Figure | None = None
    volatility: Figure | None = None


class ContractOrder(BookOrder):
    """An order for a future or an option. A market order goes no further than the price limit."""

    model_config = example(ref="order-1", instrument="INDEX", side="buy", lots=2, price="110000")

    instrument: Ref
    section: SectionCode | None = None
    """Your main section if it is left out."""


class TransferPosition(Command):
    """Move contracts between two of your sections, at the next clearing."""

    model_config = example(ref="transfer-1", instrument="INDEX", source="BR00LIQ", target="BR00000", lots=2)
    do = "transfer_position"

    instrument: Ref
    source: SectionCode
    target: SectionCode
    lots: Count


class AboutPosition(Command):
    model_config = example(ref="calls-1", instrument="INDEX-C110", lots=2)

    instrument: Ref
    lots: Count
    section: SectionCode | None = None
    """Your main section if it is left out."""


class Exercise(AboutPosition):
    """Exercise options at the next clearing."""

    do = "exercise"


class RefuseExercise(AboutPosition):
    """Keep options from being exercised automatically when they expire."""

    do = "refuse_exercise"


class GiveDeliveryNotice(AboutPosition):
    """As a seller, say what you will deliver and where."""

    model_config = example(ref="notice-1", instrument="WHEAT", lots=4, basis="rostov", quality="grade-4")
    do = "delivery_notice"

    basis: Code
    quality: Code


class RegisterDeliveryAccount(Command):
    """Say through which of your accounts in the spot market you take and make delivery."""

    model_config = example(ref="metals", deliverable="metal", trade_account="MB0012345")
    do = "register_delivery_account"

    deliverable: Deliverable
    trade_account: Code = MAIN_ACCOUNT


class ReportDelivery(ByStaff):
    """Record what came of a delivery in the spot market."""

    model_config = example(ref="report-1", delivery="GOLD.1", failed_by=["sell"], failed_lots=1)
    do = "report_delivery"

    delivery: Id
    failed_by: list[Side] = Field([], max_length=2)
    """The sides that failed; none if the delivery was performed."""
    failed_lots: Count | None = None
    """For how many contracts; all if it is left out."""


class FundPayment(ByStaff):
    model_config = example(ref="fund-1", member="BROKER", amount="10000000")

    member: Code
    amount: Figure


class ContributeToFund(FundPayment):
    """Record a member's payment into the default fund."""

    do = "contribute_to_fund"


class CallForFund(FundPayment):
    """Demand that a member bring its contribution up to `amount`."""

    do = "call_for_fund"


class UseFund(ByStaff):
    """Pay a settlement account's debt from its member's contribution."""

    model_config = example(ref="default-1", account="BR-1")
    do = "use_fund"

    account: Code


class SetClosingOnly(ByStaff):
    """Let a member only close positions, or end that regime."""

    model_config = example(ref="regime-1", member="BROKER", closing_only=True, reason="Late reporting")
    do = "set_closing_only"

    member: Code
    closing_only: bool = True
    reason: Text


class RegisterOwner(ByStaff):
    """Put a firm on the list of those who may own segregated clusters. It must be admitted, to have a key."""

    model_config = example(ref="owner-1", owner="PENSION")
    do = "register_owner"

    owner: Code
    clearing_member: bool = False
    """Whether it also clears for itself. If not, it can place no orders."""


class FreezeOwner(ByStaff):
    """An owner has been put on the state's list of extremists and terrorists."""

    model_config = example(ref="listing-1", owner="PENSION", reason="List of 3 March, item 412")
    do = "freeze_owner"

    owner: Code
    reason: Text
