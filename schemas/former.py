"""What keeps programs that were written for an earlier release working. Tradehall itself uses none of these names."""

import sys
from collections.abc import Sequence
from functools import partial, wraps
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from inspect import iscoroutinefunction, isfunction, signature
from operator import attrgetter
from pkgutil import resolve_name
from types import CodeType, ModuleType
from typing import Any

FORMER_NAMES = {
    "activities.clearing": "venue.startup.clearing",
    "activities.deal_papers:PDF": "venue.documents.deal_papers:PDF",
    "activities.deal_papers:drawn_up": "venue.documents.deal_papers:drawn_up",
    "activities.deal_papers:to_be_signed": "venue.documents.deal_papers:to_be_signed",
    "activities.encryption": "venue.encryption",
    "activities.extracts": "venue.documents.extracts",
    "activities.histories": "venue.histories",
    "activities.publishing": "venue.publishing",
    "activities.rulebooks": "venue.rulebooks",
    "activities.spreadsheets": "venue.documents.spreadsheets",
    "activities.stories": "audit.stories",
    "activities.stories.plot": "audit.stories.scope",
    "activities.stories.plot:Plot": "audit.stories.scope:StoryScope",
    "activities.surveillance": "venue.startup.surveillance",
    "activities.telemetry": "venue.telemetry",
    "activities.trading_days": "venue.startup.trading_days",
    "activities.venue": "venue",
    "api.console.live:Pulse.desk": "backend",
    "api.desk": "api.backend",
    "api.desk:Desk": "api.backend:Backend",
    "api.desk:Desk.gate": "key_check",
    "api.desk:TheDesk": "api.backend:TheBackend",
    "api.express": "api.fast_path",
    "api.express:Express": "api.fast_path:FastPath",
    "api.gate": "api.key_check",
    "api.gate:Gate": "api.key_check:KeyCheck",
    "api.routes.accreditations": "api.routes.members.accreditations",
    "api.routes.auction_agreements": "api.routes.auction.agreements",
    "api.routes.auction_documents": "api.routes.auction.documents",
    "api.routes.auction_dues": "api.routes.money.debts",
    "api.routes.auction_dues:apply_measure": "api.routes.members.sanctions:apply_measure",
    "api.routes.auction_dues:list_measures": "api.routes.members.sanctions:list_measures",
    "api.routes.auction_dues:read_requisites": "api.routes.auction.requisites:read_requisites",
    "api.routes.auction_dues:set_requisites": "api.routes.auction.requisites:set_requisites",
    "api.routes.auction_registers": "api.routes.auction.registers",
    "api.routes.auction_suspensions": "api.routes.auction.suspensions",
    "api.routes.auctions": "api.routes.auction.auctions",
    "api.routes.audit": "api.routes.oversight.audit",
    "api.routes.banking": "api.routes.money.banking",
    "api.routes.clearing": "api.routes.clearing.commands",
    "api.routes.clearing_procedures": "api.routes.clearing.procedures",
    "api.routes.clearing_registers": "api.routes.clearing.registers",
    "api.routes.codec": "api.routes.oversight.codec",
    "api.routes.deals": "api.routes.lot_auction.deals",
    "api.routes.dispatches": "api.routes.messaging.dispatches",
    "api.routes.keys": "api.routes.members.keys",
    "api.routes.ledger": "api.routes.money.ledger",
    "api.routes.lot_auctions": "api.routes.lot_auction.auctions",
    "api.routes.members": "api.routes.members.admission",
    "api.routes.negotiation": "api.routes.securities.negotiation",
    "api.routes.notices": "api.routes.messaging.notices",
    "api.routes.offerings": "api.routes.securities.offerings",
    "api.routes.packages": "api.routes.securities.packages",
    "api.routes.rules": "api.routes.oversight.rules",
    "api.routes.sanctions": "api.routes.members.sanctions",
    "api.routes.sanctions:charge_interest": "api.routes.money.debts:charge_interest",
    "api.routes.sanctions:list_member_invoices": "api.routes.money.debts:list_member_invoices",
    "api.routes.sanctions:list_processing_fees": "api.routes.money.debts:list_processing_fees",
    "api.routes.sanctions:record_invoice_payment": "api.routes.money.debts:record_invoice_payment",
    "api.routes.securities": "api.routes.securities.listing",
    "api.routes.security_market_data": "api.routes.securities.market_data",
    "api.routes.security_orders": "api.routes.securities.orders",
    "api.routes.surveillance": "api.routes.oversight.surveillance",
    "api.routes.uploads": "api.routes.members.uploads",
    "cli.audit": "audit",
    "cli.demo": "demo",
    "cli.demo.cast": "demo.traders",
    "cli.demo.cast:Act.cast": "traders",
    "cli.demo.cast:Cast": "demo.traders:Traders",
    "cli.demo.cast:Cast.desk": "backend",
    "cli.keeper": "venue.keeper",
    "cli.scenario": "scenarios",
    "cli.scenario.stage": "scenarios.temporal",
    "cli.scenario.stage:STAFF": "scenarios.stage:STAFF",
    "cli.scenario.stage:Sent": "scenarios.stage:Sent",
    "cli.scenario.stage:Stage": "scenarios.temporal:TemporalStage",
    "cli.scenario.suite": "cli.suite",
    "cli.servers": "venue.servers",
    "cli.signing": "venue.signing",
    "engine.accreditation": "engine.members.accreditation",
    "engine.auction.dues:Dues": "engine.money.charges:Dues",
    "engine.auction.dues:Subscription": "engine.auction.rules:Subscription",
    "engine.auction.dues:VariableFee": "engine.auction.rules:VariableFee",
    "engine.auction.dues:charge": "engine.money.charges:charge",
    "engine.auction.measures": "engine.members.measures",
    "engine.auction.rules:Criterion": "engine.allocation.rules:Criterion",
    "engine.billing": "engine.money.billing",
    "engine.calendar": "engine.rules.calendar",
    "engine.clearing.calls:Calling": "engine.clearing.calls:MarginCallMachine",
    "engine.clearing.registers:LIQUIDATION": "schemas.clearing.codes:LIQUIDATION",
    "engine.clearing.rules:charged": "engine.clearing.cover:charged",
    "engine.comparing": "engine.journal.comparing",
    "engine.discipline": "engine.members.discipline",
    "engine.discipline:bans_on": "engine.members.standing:bans_on",
    "engine.dispatch": "engine.messaging.dispatch",
    "engine.documents": "engine.rules.documents",
    "engine.funds": "engine.money.funds",
    "engine.ledger": "engine.money.ledger",
    "engine.lot_auction.floor": "engine.lot_auction.lot_book",
    "engine.lot_auction.floor:Floor": "engine.lot_auction.lot_book:LotBook",
    "engine.lot_auction.machine:LotAuctioneer.floor": "book",
    "engine.lot_auction.postponing": "engine.lot_auction.interruptions",
    "engine.membership": "engine.members.admission",
    "engine.parties": "engine.members.parties",
    "engine.parties:local": "engine.notices:local",
    "engine.pricing": "engine.money.pricing",
    "engine.recompute": "engine.journal.recompute",
    "engine.securities.floor": "engine.securities.book_change",
    "engine.securities.floor:Floor": "engine.securities.book_change:BookChange",
    "engine.securities.offering:OfferingDesk": "engine.securities.offering:OfferingMachine",
    "engine.signatures": "engine.members.signatures",
    "engine.validation": "engine.rules.validation",
    "schemas.accreditation": "schemas.members.accreditation",
    "schemas.archive": "schemas.oversight.archive",
    "schemas.auction": "schemas.auction.commands",
    "schemas.auction_agreements": "schemas.auction.agreements",
    "schemas.auction_dues": "schemas.money.charges",
    "schemas.auction_dues:ApplyMeasure": "schemas.members.sanctions:ApplyMeasure",
    "schemas.auction_dues:MemberMeasure": "schemas.members.sanctions:MemberMeasure",
    "schemas.auction_dues:measures_process": "schemas.members.sanctions:measures_process",
    "schemas.auction_extracts": "schemas.auction.extracts",
    "schemas.auction_registers": "schemas.auction.registers",
    "schemas.auction_suspensions": "schemas.auction.suspensions",
    "schemas.banking": "schemas.money.banking",
    "schemas.billing": "schemas.money.billing",
    "schemas.clearing": "schemas.clearing.commands",
    "schemas.clearing_procedures": "schemas.clearing.procedures",
    "schemas.clearing_registers": "schemas.clearing.registers",
    "schemas.clients": "schemas.securities.clients",
    "schemas.deal": "schemas.lot_auction.deal",
    "schemas.derivatives": "schemas.clearing.derivatives",
    "schemas.dispatches": "schemas.messaging.dispatches",
    "schemas.keys": "schemas.members.keys",
    "schemas.ledger": "schemas.money.ledger",
    "schemas.lot_auction": "schemas.lot_auction.commands",
    "schemas.lot_registers": "schemas.lot_auction.registers",
    "schemas.members": "schemas.members.admission",
    "schemas.negotiation": "schemas.securities.negotiation",
    "schemas.notices": "schemas.messaging.notices",
    "schemas.offerings": "schemas.securities.offerings",
    "schemas.packages": "schemas.securities.packages",
    "schemas.publications": "schemas.oversight.publications",
    "schemas.sanctions": "schemas.members.sanctions",
    "schemas.securities": "schemas.securities.commands",
    "schemas.securities_registers": "schemas.securities.registers",
    "schemas.signatures": "schemas.members.signatures",
    "schemas.stories": "schemas.oversight.stories",
    "schemas.surveillance": "schemas.oversight.surveillance",
    "workflows.auction_office": "workflows.ordering",
    "workflows.auction_office:AgreementWorkflow": "workflows.agreement:AgreementWorkflow",
    "workflows.auction_office:ExtractsWorkflow": "workflows.extracts:ExtractsWorkflow",
    "workflows.auction_office:MemberDuesWorkflow": "workflows.dues:MemberDuesWorkflow",
    "workflows.auction_office:OutageWatchWorkflow": "workflows.outages:OutageWatchWorkflow",
    "workflows.banking": "workflows.ordering",
    "workflows.banking:BankPaymentWorkflow": "workflows.bank_payment:BankPaymentWorkflow",
    "workflows.book": "workflows.ordering",
    "workflows.clearing_house": "workflows.ordering",
    "workflows.clients": "workflows.ordering",
    "workflows.direct": "workflows.ordering",
    "workflows.funds": "workflows.ordering",
    "workflows.halts": "workflows.ordering",
    "workflows.member": "workflows.ordering",
    "workflows.negotiation": "workflows.ordering",
    "workflows.signatories": "workflows.ordering",
}
"""Each former `module`, `module:name` or `module:Class.attribute`, and its present one.
A package takes its modules along."""

FORMER_ARGUMENTS = {
    "api": {"desk": "backend"},
    "demo": {"desk": "backend", "cast": "traders"},
    "engine.lot_auction": {"floor": "book"},
    "engine.securities": {"floor": "change"},
}
"""By package: each former name of an argument of its functions and constructors, and the present one."""


def _became_package(module: str) -> bool:
    """As `schemas.auction` did, whose names are now in `schemas.auction.commands`."""
    return FORMER_NAMES.get(module, "").startswith(f"{module}.")


def _present(module: str) -> str:
    if module in FORMER_NAMES:
        return module if _became_package(module) else FORMER_NAMES[module]
    package, dot, name = module.rpartition(".")
    return _present(package) + dot + name if package else name


_LOST: dict[str, dict[str, str]] = {}
"""By a module's present name: the names that it had, and where they are now."""
for _former, _now in FORMER_NAMES.items():
    if ":" in _former:
        _LOST.setdefault(_present(_former.partition(":")[0]), {})[_former.partition(":")[2]] = _now


def _former_attribute(module: str, name: str) -> Any:
    if name in _LOST.get(module, ()):
        return resolve_name(_LOST[module][name])
    names = vars(import_module(FORMER_NAMES[module] if _became_package(module) else module))
    if name == "__all__":
        return [each for each in (*names, *_LOST.get(module, ())) if not each.startswith("_") and "." not in each]
    if name in names and not name.startswith("__"):
        return names[name]
    raise AttributeError(f"module '{module}' has no attribute '{name}'")


def _former_arguments(module: str) -> dict[str, str]:
    return next((names for package, names in FORMER_ARGUMENTS.items() if f"{module}.".startswith(f"{package}.")), {})


def _accept_former_arguments(owner: object, name: str, renamed: dict[str, str]) -> None:
    function = vars(owner).get(name)
    if not isfunction(function) or not signature(function).parameters.keys() & renamed.values():
        return

    @wraps(function)
    def called(*arguments: Any, **named: Any) -> Any:
        return function(*arguments, **{renamed.get(each, each): value for each, value in named.items()})

    @wraps(function)
    async def awaited(*arguments: Any, **named: Any) -> Any:
        return await called(*arguments, **named)

    setattr(owner, name, awaited if iscoroutinefunction(function) else called)


class _Alias(Loader):
    def exec_module(self, module: ModuleType) -> None:
        """Both names give the very same module, so that a patch made through one holds for the other."""
        sys.modules[module.__name__] = import_module(_present(module.__name__))

    def get_code(self, name: str) -> CodeType:
        """For `python -m`."""
        return compile(f"import runpy; runpy.run_module({_present(name)!r}, run_name='__main__')", name, "exec")


def _renamed(now: str) -> property:
    return property(attrgetter(now), lambda owner, value: setattr(owner, now, value))


class _WithFormerNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_former_attribute, module.__name__)
        for former, now in _LOST.get(module.__name__, {}).items():
            if "." in former:
                owner, attribute = former.split(".")
                setattr(getattr(module, owner), attribute, _renamed(now))

        renamed = _former_arguments(module.__name__)
        for name, each in list(vars(module).items()) if renamed else ():
            if not name.startswith("_") and getattr(each, "__module__", None) == module.__name__:
                is_class = isinstance(each, type)
                _accept_former_arguments(each if is_class else module, "__init__" if is_class else name, renamed)


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if _present(name) != name:
            return ModuleSpec(name, _Alias())
        has_changed = name in _LOST or _became_package(name) or _former_arguments(name)
        if has_changed and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _WithFormerNames(name, spec.origin)
            return spec
        return None


_FINDER = _Finder()


def keep_former_names() -> None:
    """Each top-level package of 0.1.0 calls this as it is imported."""
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)


def course_for_old_programs(kind: str) -> object:
    """A program of 0.1.0 makes a machine with no course, and still asks it for its deadline."""
    return resolve_name("workflows.catalogue:courses")()[kind]
