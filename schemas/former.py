"""What keeps programs that were written for an earlier release working."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED_MODULES = {
    "workflows.auction_office": (
        "workflows.agreement",
        "workflows.extracts",
        "workflows.outages",
        "workflows.ordering",
    ),
    "workflows.banking": ("workflows.bank_payment", "workflows.ordering"),
    "workflows.book": ("workflows.ordering",),
    "workflows.clearing_house": ("workflows.ordering",),
    "workflows.clients": ("workflows.ordering",),
    "workflows.direct": ("workflows.ordering",),
    "workflows.funds": ("workflows.ordering",),
    "workflows.halts": ("workflows.ordering",),
    "workflows.member": ("workflows.ordering",),
    "workflows.negotiation": ("workflows.ordering",),
    "workflows.signatories": ("workflows.ordering",),
}
"""Each module that is gone, and those that now have its names."""


class _Forwarding(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED_MODULES else None

    def exec_module(self, module: ModuleType) -> None:
        for successor in MOVED_MODULES[module.__name__]:
            vars(module).update(item for item in vars(import_module(successor)).items() if not item[0].startswith("_"))


_FORWARDING = _Forwarding()


def forward_moved_modules() -> None:
    """A package that has lost a module calls this as it is imported."""
    if _FORWARDING not in sys.meta_path:
        sys.meta_path.append(_FORWARDING)


def course_for_old_programs(kind: str) -> object:
    """A program of 0.1.0 makes a machine with no course, and still asks it for its deadline."""
    return import_module("workflows.catalogue").courses()[kind]
