"""Opening, changing and closing settlement accounts, clusters and sections."""

from collections.abc import Container, Iterator
from itertools import product
from string import ascii_lowercase, ascii_uppercase, digits

from engine.clearing.cover import debt_of, with_cash
from engine.clearing.facts import ClusterFacts, ClusterMoveFacts, NewSectionFacts, OldSectionFacts, SegregationFacts
from engine.clearing.house import House
from engine.clearing.rules import ClearingRegisters, MarginMethod
from engine.decision import Decision, refuse
from engine.money.ledger import Ledger
from engine.notices import notify
from schemas.clearing.codes import ClusterCode, SectionCode
from schemas.clearing.commands import (
    AccountType,
    CloseSection,
    ClusterType,
    MoveCluster,
    Netting,
    OpenCluster,
    OpenSection,
    RegisterOwner,
    Segregate,
    SetClientLimit,
    SetClusterLimit,
    SignForCluster,
)
from schemas.clearing.registers import (
    NO_DUES,
    ZERO,
    AccountOwner,
    ClearingMember,
    ClearingSection,
    Cluster,
    SettlementAccount,
)

_SYMBOLS = digits + ascii_uppercase + ascii_lowercase


def _unused(prefix: str, taken: Container[str]) -> Iterator[str]:
    codes = (prefix + "".join(pair) for pair in product(_SYMBOLS, repeat=2))
    return (code for code in codes if code not in taken)


def enrol(house: House, code: str, decision: Decision) -> None:
    """Give a member its identifier, with an account, a cluster and a section of its own."""
    taken = {member.identifier for member in house.members.values()}
    identifier: str | None = code[:2].upper()
    if not identifier or len(identifier) != 2 or not set(identifier) <= set(_SYMBOLS) or identifier in taken:
        identifier = next(_unused("", taken), None)
    if identifier is None:
        refuse("free-identifier", "Every identifier of two symbols has been given out.")
    house.keep(ClearingMember(market=house.market, member=code, identifier=identifier), decision)
    new_cluster(house, f"{identifier}00", "own", new_account(house, code, "own", decision), decision)


def unused_cluster(house: House, member: str) -> str | None:
    return next(_unused(house.members[member].identifier, house.clusters), None)


def new_account(house: House, member: str, kind: AccountType, decision: Decision) -> SettlementAccount:
    """The first is the member's main account in the ledger, where deposits that name no section arrive."""
    number = len(house.accounts_of(member)) + 1
    code = f"{house.members[member].identifier}-{number}"
    in_ledger = member if number == 1 else f"{member}:{code}"
    account = SettlementAccount(market=house.market, code=code, member=member, type=kind, ledger_account=in_ledger)
    return house.keep(account, decision)


def new_cluster(house: House, code: str, kind: ClusterType, account: SettlementAccount, decision: Decision) -> Cluster:
    netting = Netting(**decision.rules[MarginMethod].clusters.model_dump(include=set(Netting.model_fields)))
    cluster = Cluster(
        market=house.market, code=code, member=account.member, account=account.code, type=kind, netting=netting
    )
    house.keep(cluster, decision)
    new_section(house, ClusterCode(code).main_section, None, decision)
    return cluster


def new_section(house: House, code: str, client: str | None, decision: Decision) -> ClearingSection:
    cluster = house.clusters[SectionCode(code).cluster]
    section = ClearingSection(
        market=house.market,
        code=code,
        member=cluster.member,
        cluster=cluster.code,
        client=client,
        liquidation=SectionCode(code).is_liquidation,
    )
    house.touched.add(code)
    return house.keep(section, decision)


def liquidation_section(house: House, cluster: str, decision: Decision) -> str:
    """It is opened when it is first needed."""
    code = ClusterCode(cluster).liquidation_section
    if code not in house.sections or not house.sections[code].open:
        new_section(house, code, None, decision)
    return code


def is_segregated(house: House, account: str) -> bool:
    return any(cluster.type == "segregated" for cluster in house.clusters_in(account))


def open_cluster(house: House, command: OpenCluster, decision: Decision) -> Cluster:
    member = house.member(decision.by.name)
    account = house.account(command.account, member.member) if command.account else None
    facts = ClusterFacts(
        identifier=member.identifier,
        begins_with=command.cluster.identifier,
        type=command.type,
        account_type=account.type if account else None,
        account_segregated=account is not None and is_segregated(house, account.code),
        owner_named=command.owner is not None,
        owner_known=_may_own(house, command.owner),
    )
    decision.enforce(decision.rules[ClearingRegisters].opening_a_cluster, facts)
    if command.cluster in house.clusters or not command.cluster.startswith(member.identifier):
        refuse("new-code", f"The code {command.cluster} is not free for you.")
    kind = "client" if command.type == "segregated" else command.type
    account = account or new_account(house, member.member, kind, decision)
    cluster = new_cluster(house, command.cluster, command.type, account, decision)
    return _name_owner(house, cluster, command.owner, decision) if command.owner else cluster


def segregate(house: House, command: Segregate, decision: Decision) -> Cluster:
    cluster = house.cluster(command.cluster, decision.by.name)
    _enforce_segregation(house, cluster, command.owner, decision)
    return _name_owner(house, cluster, command.owner, decision)


def sign_for_cluster(house: House, command: SignForCluster, decision: Decision) -> Cluster:
    cluster, owner = house.clusters.get(command.cluster), decision.by.name
    if cluster is None or not cluster.open or cluster.named_owner != owner:
        refuse("named-owner", f"No application for a cluster {command.cluster} waits for your signature.")
    _enforce_segregation(house, cluster, owner, decision)
    return house.change(cluster, decision, type="segregated", owner=owner, named_owner=None)


def _may_own(house: House, owner: str | None) -> bool:
    return owner in house.owners and not house.owners[owner].frozen


def _enforce_segregation(house: House, cluster: Cluster, owner: str, decision: Decision) -> None:
    facts = SegregationFacts(
        type=cluster.type,
        has_owner=cluster.owner is not None,
        clusters_on_account=len(house.clusters_in(cluster.account)),
        owner_known=_may_own(house, owner),
        called=house.accounts[cluster.account].margin_call is not None,
    )
    decision.enforce(decision.rules[ClearingRegisters].segregating, facts)


def _name_owner(house: House, cluster: Cluster, owner: str, decision: Decision) -> Cluster:
    text = f"{cluster.member} names you as the owner of the cluster {cluster.code}. It is segregated once you sign."
    notify(decision, owner, topic="segregation", clause=decision.rules[ClearingRegisters].clause, text=text)
    return house.change(cluster, decision, named_owner=owner)


def register_owner(house: House, command: RegisterOwner, decision: Decision) -> AccountOwner:
    if decision.member(command.owner) is None:
        refuse("known-member", f"Admit {command.owner} to this market first, so that it can be given a key.")
    if known := house.owners.get(command.owner):
        return house.change(known, decision, clearing_member=command.clearing_member)
    owner = AccountOwner(market=house.market, owner=command.owner, clearing_member=command.clearing_member)
    return house.keep(owner, decision)


def open_section(house: House, command: OpenSection, decision: Decision) -> ClearingSection:
    cluster, member = house.cluster(command.section.cluster, decision.by.name), decision.member()
    facts = NewSectionFacts(
        house.accounts[cluster.account].type, command.client is not None, member is None or member.resident
    )
    decision.enforce(decision.rules[ClearingRegisters].opening_a_section, facts)
    if command.section in house.sections or command.section.is_liquidation:
        refuse("new-code", f"The code {command.section} is not free for you.")
    return new_section(house, command.section, command.client, decision)


def close_section(house: House, command: CloseSection, decision: Decision) -> ClearingSection:
    section = house.section(command.section, decision.by.name)
    in_use = house.positions_in([section.code]) or house.orders_in([section.code]) or section.delivery_margin
    facts = OldSectionFacts(
        empty=not (in_use or section.cash or section.accrued != NO_DUES),
        main=SectionCode(section.code).is_main,
        other_sections=len(house.sections_of(section.cluster)) - 1,
        members_own=section.code == house.members[section.member].main_section,
    )
    decision.enforce(decision.rules[ClearingRegisters].closing_a_section, facts)
    if not facts.empty or facts.members_own or (facts.main and facts.other_sections):
        refuse("section-in-use", f"The section {section.code} is still needed.")
    if facts.main:
        house.change(house.clusters[section.cluster], decision, open=False)
    return house.change(section, decision, open=False)


def set_client_limit(house: House, command: SetClientLimit, decision: Decision) -> None:
    section = house.section(command.section, decision.by.name)
    restricted = None if command.limit is None else section.restricted
    house.change(section, decision, limit=command.limit, restricted=restricted)
    house.touched.add(section.code)


def set_cluster_limit(house: House, command: SetClusterLimit, decision: Decision) -> None:
    cluster = house.cluster(command.cluster, decision.by.name)
    house.change(cluster, decision, set_limit=command.limit, checked=command.checked)
    house.touched.add(ClusterCode(cluster.code).main_section)


def movable(house: House, command: MoveCluster, member: str) -> tuple[Cluster, SettlementAccount]:
    cluster, account = house.cluster(command.cluster, member), house.account(command.account, member)
    if house.members[member].main_section.startswith(cluster.code) or cluster.account == account.code:
        refuse("movable-cluster", f"The cluster {cluster.code} stays with the account {cluster.account}.")
    return cluster, account


def move_cluster(house: House, command: MoveCluster, member: str, joined: int, decision: Decision) -> None:
    """`joined` clusters have moved to the same account in this clearing."""
    cluster, new = movable(house, command, member)
    old, value = house.accounts[cluster.account], house.value_of(cluster.cash)
    remaining = [other for other in house.clusters_in(old.code) if other.code != cluster.code]
    held = house.positions_in(house.sections_of(cluster.code))
    joining = [*house.clusters_in(new.code), cluster]
    facts = ClusterMoveFacts(
        same_type=old.type == new.type,
        segregated=is_segregated(house, old.code) or is_segregated(house, new.code),
        moves_to_account=joined,
        holds_deliverables=any(house.contracts[position.instrument].terms.delivery for position in held),
        debt=debt_of(house, old.code) + debt_of(house, new.code),
        cash=cluster.cash.get(house.state.currency, ZERO),
        old_account_free=house.value_of(old.cash) - value - old.tax - house.risk_of(remaining).of_account(),
        new_account_free=house.value_of(new.cash) + value - new.tax - house.risk_of(joining).of_account(),
    )
    decision.enforce(decision.rules[ClearingRegisters].moving_a_cluster, facts)
    for currency, amount in sorted(cluster.cash.items()):
        Ledger(decision, currency).post(old.ledger_account, new.ledger_account, amount, f"cluster {cluster.code} moves")
    house.change(old, decision, cash=with_cash(old.cash, cluster.cash, -1))
    house.change(new, decision, cash=with_cash(new.cash, cluster.cash))
    house.change(cluster, decision, account=new.code)
    house.touched.add(ClusterCode(cluster.code).main_section)
    house.touched_accounts.add(old.code)
