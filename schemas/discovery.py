"""Finds a package's modules, so that a new mechanism adds files and edits no list."""

import importlib
import pkgutil
from functools import cache
from types import ModuleType


@cache
def modules_of(package: str, skip: str | None = None) -> tuple[ModuleType, ...]:
    """Import every module under `package`, in the order of their names."""
    found = pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}.")
    names = sorted(module.name for module in found if not (skip and module.name.startswith(skip)))
    return tuple(importlib.import_module(name) for name in names)
