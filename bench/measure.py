"""How a pair is measured and reported."""

import gc
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import inf
from statistics import median, quantiles
from time import process_time
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Result:
    key: str
    ratio: float
    ours: str
    theirs: str
    details: dict[str, float] = field(default_factory=dict)


def p99(samples: list[float]) -> float:
    return quantiles(samples, n=100)[98]


def middle_round(rounds: list[tuple[float, float]]) -> tuple[float, float]:
    """Of rounds that each measured both sides, the one with the median ratio."""
    return sorted(rounds, key=lambda pair: pair[0] / pair[1])[len(rounds) // 2]


def median_ms(seconds: list[float]) -> float:
    return median(seconds) * 1000


def fastest(rivals: Mapping[str, Callable[[T], object]], work: T, rounds: int = 3) -> dict[str, float]:
    """Each rival's least processor time, in seconds, over rounds in which they take turns."""
    best = dict.fromkeys(rivals, inf)
    for _ in range(rounds):
        for name, rival in rivals.items():
            gc.collect()
            began = process_time()
            rival(work)
            best[name] = min(best[name], process_time() - began)
    return best
