"""Finds a package's modules, so that a new mechanism adds files and edits no list."""

import importlib
import pkgutil
from collections.abc import Iterator
from functools import cache
from types import ModuleType
from typing import Any


@cache
def modules_of(package: str, skip: str | None = None) -> tuple[ModuleType, ...]:
    """Import every module under `package`, in the order of their names."""
    found = pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}.")
    names = sorted(module.name for module in found if not (skip and module.name.startswith(skip)))
    return tuple(importlib.import_module(name) for name in names)


def defined_as(package: str, name: str) -> Iterator[Any]:
    """What each module under `package` has by this name, if it has anything."""
    return (vars(module)[name] for module in modules_of(package) if name in vars(module))


def subclasses_in(package: str, base: type, having: str | None = None) -> Iterator[Any]:
    """Those that the package's modules define. Given `having`, only those that set this attribute themselves."""
    for module in modules_of(package):
        for kind in vars(module).values():
            is_own = isinstance(kind, type) and kind.__module__ == module.__name__
            if is_own and issubclass(kind, base) and (having is None or having in vars(kind)):
                yield kind
