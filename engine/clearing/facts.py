"""What the rules of a clearing house can ask about."""

from dataclasses import dataclass
from datetime import datetime, time
from decimal import Decimal
from typing import Annotated, Literal

from engine.rules.facts import ABSENT, Later
from schemas.clearing.commands import AccountType, Bar, ClusterType, Deliverable
from schemas.clearing.procedures import MarginCallStatus, PortingStatus
from schemas.clearing.registers import Ground
from schemas.members.admission import Member
from schemas.values import Side

Now = Annotated[datetime, "When the command arrived."]
Clock = Annotated[time, "The time of day at which the command arrived."]
BusinessDay = Annotated[bool, "Whether today is a settlement day."]
Lots = Annotated[int, "The number of contracts."]
Amount = Annotated[Decimal, "The amount."]
InClearing = Annotated[bool, "Whether a clearing is under way."]
Frozen = Annotated[bool, "Whether the cluster is frozen because its owner is listed."]
Called = Annotated[bool, "Whether the settlement account has a margin call."]


@dataclass(slots=True)
class Free:
    before: Annotated[Decimal, "The limit less the margin (SZ), as it is."]
    after: Annotated[Decimal, "The same, if the command were carried out."]


SectionFree = Annotated[Free | None, "The section's free collateral, if it has a client limit."]
ClusterFree = Annotated[Free | None, "The cluster's free collateral, unless the member has waived that check."]
AccountFree = Annotated[Free, "The settlement account's free collateral."]
UnsettledLoss = Annotated[Decimal, "What the account has lost in trades and forfeits since the last clearing."]


@dataclass(slots=True)
class TickFacts:
    """A contract's price step."""

    tick: Annotated[Decimal, "The step of prices."]
    tick_value: Annotated[Decimal, "What one tick is worth."]


@dataclass(slots=True)
class ContractOrderFacts:
    """An order, when it arrives and again in each night clearing."""

    trading: Annotated[bool, "Whether trading is open."]
    contract_trades: Annotated[bool, "Whether the contract's last trading day is not yet over."]
    admitted: Annotated[bool, "Whether the member is admitted to clearing, and not suspended."]
    side: Annotated[Side, "Whether the order buys or sells."]
    lots: Lots
    price: Annotated[Decimal | None, "The order's price. A market order has none."]
    visible: Annotated[int | None, "The lots that an iceberg shows."]
    tick: Annotated[Decimal, "The step of prices."]
    lowest_price: Annotated[Decimal, "The bottom of the price range."]
    highest_price: Annotated[Decimal, "The top of the price range."]
    opens_position: Annotated[bool, "Whether it could open or enlarge a position, with the section's active orders."]
    closing_only: Annotated[bool, "Whether the member may only close positions."]
    in_close_out: Annotated[bool, "Whether the settlement account is being closed out."]
    cannot_deliver: Annotated[bool, "Whether this is a metal future's last day, and the member has no account for it."]
    liquidation_section: Annotated[bool, "Whether the section is one for balancing trades."]
    awaits_owner: Annotated[bool, "Whether the cluster is segregated and its owner has not signed."]
    frozen: Frozen
    porting_bars: Annotated[Bar | None, "What is barred because the cluster is being ported."]
    account_restricted: Annotated[bool, "Whether the settlement account is restricted."]
    restriction_bars: Annotated[Bar | None, "What a restriction of the section or the cluster bars."]
    section: SectionFree
    cluster: ClusterFree
    account: AccountFree
    unsettled_loss: UnsettledLoss
    past_last_day: Annotated[
        bool, "Whether its last day has gone by with no clearing to end it, as a holiday does."
    ] = False
    instrument: Annotated[str, "The contract's code."] = ""
    member: Annotated[Member | None, "The member."] = None
    settlement_price: Annotated[Decimal | None, "The contract's last settlement price."] = None
    position: Annotated[Later[int | None], "The member's net lots of it in all sections; below zero if short."] = ABSENT
    working_lots: Annotated[Later[int | None], "The lots of the member's active orders on this side of it."] = ABSENT


@dataclass(slots=True)
class ClusterFacts:
    """A new cluster."""

    identifier: Annotated[str, "The member's identifier."]
    begins_with: Annotated[str, "The first two symbols of the code."]
    type: Annotated[ClusterType, "The cluster's type."]
    account_type: Annotated[AccountType | None, "The type of the existing settlement account that it is to join."]
    account_segregated: Annotated[bool, "Whether that account belongs to a segregated cluster."]
    owner_named: Annotated[bool, "Whether the application names an owner."]
    owner_known: Annotated[bool, "Whether that owner is on the list of account owners, and not frozen."]


@dataclass(slots=True)
class SegregationFacts:
    """A cluster that is to be segregated, when the member applies and when the owner signs."""

    type: Annotated[ClusterType, "The cluster's type."]
    has_owner: Annotated[bool, "Whether an owner has signed for it already."]
    clusters_on_account: Annotated[int, "How many clusters its settlement account has."]
    owner_known: Annotated[bool, "Whether the owner is on the list of account owners, and not frozen."]
    called: Called


@dataclass(slots=True)
class NewSectionFacts:
    """A new section."""

    account_type: Annotated[AccountType, "The type of its settlement account."]
    for_client: Annotated[bool, "Whether it is opened for a client."]
    resident: Annotated[bool, "Whether the member is a resident."]


@dataclass(slots=True)
class OldSectionFacts:
    """A section that is to be closed."""

    empty: Annotated[bool, "Whether it has no positions, orders, money or obligations."]
    main: Annotated[bool, "Whether it is its cluster's main section."]
    other_sections: Annotated[int, "How many other sections the cluster has."]
    members_own: Annotated[bool, "Whether it is the member's main section, XX00000."]


@dataclass(slots=True)
class ClusterMoveFacts:
    """A cluster that moves to another settlement account, in the night clearing."""

    same_type: Annotated[bool, "Whether the two accounts have the same type."]
    segregated: Annotated[bool, "Whether either account has a segregated cluster."]
    moves_to_account: Annotated[int, "How many clusters have joined that account in this clearing."]
    holds_deliverables: Annotated[bool, "Whether the cluster has positions in deliverable contracts."]
    debt: Annotated[Decimal, "The debts of the two accounts."]
    cash: Annotated[Decimal, "The cluster's money in the market's currency."]
    old_account_free: Annotated[Decimal, "The free collateral that the old account would have."]
    new_account_free: Annotated[Decimal, "The free collateral that the new account would have."]


@dataclass(slots=True)
class ReturnFacts:
    """A request to return collateral."""

    clock: Clock
    business_day: BusinessDay
    in_clearing: InClearing
    amount: Amount
    foreign: Annotated[bool, "Whether it is for a foreign currency."]
    counts: Annotated[bool, "Whether that currency counts as collateral."]
    segregated: Annotated[bool, "Whether the cluster has an owner."]
    by_owner: Annotated[bool, "Whether the owner asks."]
    frozen: Frozen
    called: Called
    section_holds: Annotated[Decimal, "How much of the currency the section has."]
    cluster_holds: Annotated[Decimal, "How much the cluster has."]
    account_holds: Annotated[Decimal, "How much the settlement account has."]
    cluster: ClusterFree
    account: AccountFree
    unsettled_loss: UnsettledLoss


@dataclass(slots=True)
class CashMoveFacts:
    """Money that moves between two clusters."""

    amount: Amount
    cluster_holds: Annotated[Decimal, "The money of the cluster that gives."]
    same_account: Annotated[bool, "Whether both are on one settlement account."]


@dataclass(slots=True)
class RateFacts:
    """A foreign currency."""

    rate: Annotated[Decimal, "Its rate in the market's currency."]


@dataclass(slots=True)
class CoverFacts:
    """A register's collateral against its margin."""

    limit: Annotated[Decimal, "The trading limit (TL)."]
    free: Annotated[Decimal, "The limit less the margin and tax (SZ)."]


@dataclass(slots=True)
class InstructedCoverFacts(CoverFacts):
    """A cluster or section that its member wants restricted when it runs short."""

    coefficient: Annotated[Decimal, "The coefficient in the member's instruction."]


@dataclass(slots=True)
class ShortfallFacts:
    """A settlement account."""

    limit: Annotated[Decimal, "The trading limit (TL)."]
    margin: Annotated[Decimal, "The required margin (G)."]
    tax: Annotated[Decimal, "The tax that staff have entered."]
    unsettled_loss: UnsettledLoss
    unsettled_fees: Annotated[Decimal, "The fees that the next clearing will take."]


@dataclass(slots=True)
class ExtensionFacts:
    """Staff extend a margin call."""

    status: Annotated[MarginCallStatus, "The state of the call."]
    due_at: Annotated[datetime, "Its present deadline."]
    to: Annotated[datetime, "The deadline that is asked for."]
    next_clearing: Annotated[datetime, "When the next clearing begins."]


@dataclass(slots=True)
class DefaultFacts:
    """A settlement account that is to be closed out."""

    ground: Annotated[Ground, "Why it is closed out."]
    segregated: Annotated[bool, "Whether it has a segregated cluster."]
    debt: Annotated[Decimal, "Its debt."]


@dataclass(slots=True)
class FundCallFacts:
    """Staff call for a contribution to the default fund."""

    amount: Annotated[Decimal, "The contribution that the member is to have."]


@dataclass(slots=True)
class RegimeFacts:
    """A member that may only close positions, at a night clearing."""

    ground: Annotated[Literal["staff", "default fund"], "Why the regime was set."]
    business_days: Annotated[int, "How many business days have followed the one on which it was set."]


@dataclass(slots=True)
class ContractFeeFacts:
    """One side of a trade, or one position that is executed or moved."""

    lots: Lots
    exchange_fee: Annotated[Decimal, "The exchange's fee for one contract."]
    clearing_fee: Annotated[Decimal, "The clearing fee for one contract."]
    instrument: Annotated[str, "The contract's code."] = ""
    maker: Annotated[bool, "Whether this side's order was waiting in the book."] = False
    member: Annotated[Later[Member | None], "Who pays."] = ABSENT


@dataclass(slots=True)
class DebtFacts:
    """A debt that has stood since the previous night clearing."""

    debt: Annotated[Decimal, "The part that is still unpaid."]
    days: Annotated[int, "The calendar days since then."]


@dataclass(slots=True)
class TransferFacts:
    """An instruction to transfer positions, when it is given and again in the clearing."""

    lots: Lots
    held: Annotated[int, "The contracts in the section that gives, long or short."]
    same_beneficiary: Annotated[bool, "Whether both sections are for the same client, or both the member's own."]
    from_liquidation: Annotated[bool, "Whether they come from a liquidation section of the same settlement account."]
    to_liquidation: Annotated[bool, "Whether they go to a liquidation section."]
    blocked: Annotated[bool, "Whether either cluster is frozen or being ported, or its account being closed out."]
    sections_worse: Annotated[bool, "Whether a section with a client limit would be short, and shorter than now."]
    clusters_worse: Annotated[bool, "The same for a cluster that is checked."]
    accounts_worse: Annotated[bool, "The same for a settlement account."]


@dataclass(slots=True)
class ExerciseFacts:
    """An application to exercise options, or to refuse their exercise."""

    refusal: Annotated[bool, "Whether it is a refusal."]
    lots: Lots
    held: Annotated[int, "The options that the section holds, less those in applications of the same kind."]
    style: Annotated[Literal["american", "european"], "The option's style."]
    expires_next: Annotated[bool, "Whether the option expires in the next clearing."]


@dataclass(slots=True)
class ExpiringOptionFacts:
    """An option that expires."""

    gain: Annotated[Decimal, "What exercise gains in price points, at the future's settlement price."]


@dataclass(slots=True)
class DeliveryNoticeFacts:
    """A seller's notice of its intention to deliver."""

    now: Now
    deadline: Annotated[datetime, "When such notices are due."]
    lots: Lots
    least_lots: Annotated[int, "The smallest batch."]
    sold: Annotated[int, "The contracts that the section has sold, less those in earlier notices."]
    basis_listed: Annotated[bool, "Whether the contract's terms list the place of delivery."]
    quality_listed: Annotated[bool, "Whether they list the quality."]


@dataclass(slots=True)
class DelivererFacts:
    """A position in a deliverable future that expires."""

    deliverable: Annotated[Deliverable, "What is delivered."]
    has_account: Annotated[bool, "Whether the member has registered an account for it, and can use it."]
    lots: Lots
    least_lots: Annotated[int, "The smallest batch."]


@dataclass(slots=True)
class ForfeitFacts:
    """One contract that is not delivered."""

    deliverable: Annotated[Deliverable, "What was to be delivered."]
    margin: Annotated[Decimal, "The margin for one contract."]
    price_limit_value: Annotated[Decimal, "The money between the settlement price and that of balancing trades."]


@dataclass(slots=True)
class OwnerFacts:
    """An account owner that is to be frozen."""

    clearing_member: Annotated[bool, "Whether it is a clearing member."]


@dataclass(slots=True)
class PortingFacts:
    """An application to port a cluster."""

    clock: Clock
    business_day: BusinessDay
    frozen: Frozen
    receiver_admitted: Annotated[bool, "Whether the receiver is an admitted clearing member, and not the present one."]


@dataclass(slots=True)
class ConsentFacts:
    """A receiving member's consent."""

    final: Annotated[bool, "Whether it is the final consent, rather than the draft."]
    status: Annotated[PortingStatus, "The state of the porting."]
    now: Now
    drafts_from: Annotated[datetime, "When draft consents are taken from, on the day on which one is due."]


@dataclass(slots=True)
class PortingChangeFacts:
    """A porting that is revoked, declined, or given another receiver."""

    status: Annotated[PortingStatus, "The state of the porting."]
