"""Compares a scenario's `expect` with its result."""

import json
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

TOLERANCE = timedelta(seconds=2)
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?", re.ASCII)
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d(\.\d+)?)?", re.ASCII)
_TRUTHS = {True: ("true", "yes", "on"), False: ("false", "no", "off")}


def differences(expected: Any, actual: Any, path: str) -> Iterator[str]:
    if isinstance(expected, dict) and isinstance(actual, dict):
        for key, value in expected.items():
            if key in actual:
                yield from differences(value, actual[key], f"{path}.{key}")
            else:
                yield f"{path}: the result has no '{key}', only {', '.join(actual) or 'nothing'}"
    elif isinstance(expected, list) and isinstance(actual, list):
        partners = _paired(expected, actual)
        missing = sorted(set(range(len(expected))) - set(partners.values()))
        yield from (f"{path}: expected {_shown(expected[index])}" for index in missing)
        yield from (f"{path}: did not expect {_shown(item)}" for n, item in enumerate(actual) if n not in partners)
    elif not _agrees(expected, actual):
        yield f"{path}: expected {_shown(expected)}, got {_shown(actual)}"


def _agrees(expected: Any, actual: Any) -> bool:
    if isinstance(expected, dict):
        return isinstance(actual, dict) and all(
            key in actual and _agrees(expected[key], actual[key]) for key in expected
        )
    if isinstance(expected, list):
        return isinstance(actual, list) and len(expected) == len(actual) == len(_paired(expected, actual))
    if expected is None or actual is None or isinstance(actual, dict | list):
        return expected is actual
    if isinstance(actual, bool):
        return str(expected).lower() in _TRUTHS[actual]
    wanted, got = str(expected), str(actual)
    if wanted == got:
        return True
    if _NUMBER.fullmatch(wanted) and _NUMBER.fullmatch(got):
        return Decimal(wanted) == Decimal(got)
    if _MOMENT.fullmatch(wanted) and _MOMENT.fullmatch(got):
        try:
            return abs(datetime.fromisoformat(wanted) - datetime.fromisoformat(got)) <= TOLERANCE
        except ValueError:
            return False
    return False


def _paired(expected: list[Any], actual: list[Any]) -> dict[int, int]:
    """The most pairs that agree, as actual index to expected index.

    Taking the first item that fits would let a vague expectation use up what a precise one needs.
    """
    partners: dict[int, int] = {}
    for newcomer in range(len(expected)):
        if newcomer < len(actual) and newcomer not in partners and _agrees(expected[newcomer], actual[newcomer]):
            partners[newcomer] = newcomer
            continue
        # Search, breadth first, for a chain of swaps that ends at a free item.
        reached: dict[int, tuple[int, int | None]] = {}
        seekers: list[tuple[int, int | None]] = [(newcomer, None)]
        free = None
        for seeker, gives_up in seekers:
            fitting = [n for n, item in enumerate(actual) if n not in reached and _agrees(expected[seeker], item)]
            reached |= dict.fromkeys(fitting, (seeker, gives_up))
            if (free := next((n for n in fitting if n not in partners), None)) is not None:
                break
            seekers += [(partners[n], n) for n in fitting]
        while free is not None:
            partners[free], free = reached[free][0], reached[free][1]
    return partners


def _shown(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
