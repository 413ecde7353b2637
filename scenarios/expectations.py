"""Compares a scenario's `expect` with its result."""

import json
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

from engine.rules.documents import suggest

TOLERANCE = timedelta(seconds=2)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_MOMENT = re.compile(r"(\d{4}-\d\d-\d\d)[ T]+(\d?\d)(:\d\d(?::\d\d(?:\.\d+)?)?)", re.ASCII)
_TRUTHS = {True: ("true", "yes", "on"), False: ("false", "no", "off")}
_NAMES = {"refused", "clause", "clauses", "ref", "in", "buyer", "seller", "member", "buy_order", "sell_order"}
"""Compared letter by letter, because clause 3.10 is not clause 3.1."""
_MOST_TOLD = 10


def differences(expected: Any, actual: Any, path: str, exact: bool = False) -> Iterator[str]:
    if isinstance(expected, dict) and isinstance(actual, dict):
        for key, value in expected.items():
            if key not in actual:
                advice = suggest(key, actual) if actual else "It is empty."
                yield f"{path}{_line(expected, key)}: the result has no '{key}'. {advice}"
            elif isinstance(value, dict | list):
                yield from differences(value, actual[key], f"{path}.{key}", key in _NAMES)
            else:
                yield from differences(value, actual[key], f"{path}.{key}{_line(expected, key)}", key in _NAMES)
    elif isinstance(expected, list) and isinstance(actual, list):
        yield from _unpaired(expected, actual, path, exact)
    elif not _agrees(expected, actual, exact):
        yield f"{path}: expected {_shown(expected)}, got {_shown(actual)}"


def _unpaired(expected: list[Any], actual: list[Any], path: str, exact: bool) -> Iterator[str]:
    partners = _paired(expected, actual, exact)
    missing = sorted(set(range(len(expected))) - set(partners.values()))
    spare = [item for index, item in enumerate(actual) if index not in partners]
    for index in missing[:_MOST_TOLD]:
        wanted, closest = expected[index], ""
        if isinstance(wanted, dict) and (rivals := [item for item in spare if isinstance(item, dict)]):
            spare.remove(rival := min(rivals, key=lambda item: len(_disagreeing(wanted, item))))
            has = (
                f"{key} {_shown(rival[key])}" if key in rival else f"no {key}" for key in _disagreeing(wanted, rival)
            )
            closest = f"; the closest has {', '.join(has)}"
        yield f"{path}{_line(expected, index)}: expected {_shown(wanted)}{closest}"
    yield from (f"{path}: did not expect {_shown(item)}" for item in spare[:_MOST_TOLD])
    if max(len(missing), len(spare)) > _MOST_TOLD:
        yield f"{path}: {len(missing)} of the {len(expected)} expected are missing; the result has {len(actual)}"


def _line(expected: Any, key: str | int) -> str:
    return f", line {expected.places[key].line}" if hasattr(expected, "places") else ""


def _disagreeing(expected: dict[str, Any], actual: dict[str, Any]) -> list[str]:
    return [key for key in expected if key not in actual or not _agrees(expected[key], actual[key], key in _NAMES)]


def _agrees(expected: Any, actual: Any, exact: bool) -> bool:
    if isinstance(expected, dict):
        return isinstance(actual, dict) and all(
            key in actual and _agrees(expected[key], actual[key], key in _NAMES) for key in expected
        )
    if isinstance(expected, list):
        return isinstance(actual, list) and len(expected) == len(actual) == len(_paired(expected, actual, exact))
    if expected is None or actual is None or isinstance(actual, dict | list):
        return expected is actual
    if isinstance(actual, bool):
        return str(expected).lower() in _TRUTHS[actual]
    wanted, got = str(expected), str(actual)
    if wanted == got or exact:
        return wanted == got
    if _NUMBER.fullmatch(wanted) and _NUMBER.fullmatch(got):
        return Decimal(wanted) == Decimal(got)
    first, second = _moment(wanted), _moment(got)
    return bool(first and second and abs(first - second) <= TOLERANCE)


def _moment(text: str) -> datetime | None:
    try:
        match = _MOMENT.fullmatch(text)
        return datetime.fromisoformat(f"{match[1]} {match[2]:0>2}{match[3]}") if match else None
    except ValueError:
        return None


def _paired(expected: list[Any], actual: list[Any], exact: bool) -> dict[int, int]:
    """The most pairs that agree, as actual index to expected index.

    Taking the first item that fits would let a vague expectation use up what a precise one needs.
    """
    agree = partial(_agrees, exact=exact)
    partners: dict[int, int] = {}
    for newcomer in range(len(expected)):
        if newcomer < len(actual) and newcomer not in partners and agree(expected[newcomer], actual[newcomer]):
            partners[newcomer] = newcomer
            continue
        # Search, breadth first, for a chain of swaps that ends at a free item.
        reached: dict[int, tuple[int, int | None]] = {}
        seekers: list[tuple[int, int | None]] = [(newcomer, None)]
        free = None
        for seeker, gives_up in seekers:
            fitting = [n for n, item in enumerate(actual) if n not in reached and agree(expected[seeker], item)]
            reached |= dict.fromkeys(fitting, (seeker, gives_up))
            if (free := next((n for n in fitting if n not in partners), None)) is not None:
                break
            seekers += [(partners[n], n) for n in fitting]
        while free is not None:
            partners[free], free = reached[free][0], reached[free][1]
    return partners


def _shown(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
