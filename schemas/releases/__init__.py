"""Tradehall's releases. Beside this file, each earlier one has a list of its registers and their fields."""

import json
from functools import cache
from importlib.resources import files
from typing import Annotated

from pydantic import StringConstraints

RELEASE = "0.2.0"
FIRST_RELEASE = "0.1.0"
COMMITS = {FIRST_RELEASE: "5cbe1ed"}
"""Where to find each earlier release."""

Release = Annotated[str, StringConstraints(pattern=r"^[0-9]{1,4}\.[0-9]{1,4}\.[0-9]{1,4}$")]


def precedes(release: str, other: str) -> bool:
    return [*map(int, release.split("."))] < [*map(int, other.split("."))]


@cache
def registers_of(release: str) -> dict[str, list[str]] | None:
    """None unless it is an earlier release than this one."""
    return json.loads((files(__name__) / f"{release}.json").read_text()) if release in COMMITS else None
