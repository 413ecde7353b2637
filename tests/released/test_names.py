"""Programs that were written for 0.1.0 find everything where it was."""

import importlib
import inspect
import json
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import venue
from engine.decision import Refused
from schemas.former import FORMER_NAMES
from tests.support.programs import ROOT

NAMES = json.loads(Path(__file__).with_name("names-of-0.1.0.json").read_text())


def test_every_public_name_can_be_imported_from_its_module():
    missing = [
        f"{module}:{name}"
        for module, names in NAMES.items()
        for imported in [importlib.import_module(module)]
        for name in names
        if not hasattr(imported, name)
    ]
    assert missing == []


def test_a_moved_module_is_the_same_one_by_either_name():
    assert importlib.import_module("activities.venue") is venue
    assert importlib.import_module("cli.scenario.dialects.common") is importlib.import_module(
        "scenarios.dialects.common"
    )
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("cli.scenario.no_such_module")


def test_a_former_name_works_as_a_program_s_first_import():
    program = "from schemas.auction import *; from engine.clearing.calls import Calling; print(Bid.do, Calling.kind)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "bid margin_call\n"


def test_tradehall_itself_imports_no_former_module():
    packages = (
        "activities",
        "api",
        "audit",
        "cli",
        "demo",
        "engine",
        "scenarios",
        "schemas",
        "store",
        "venue",
        "workflows",
    )
    files = [path for package in packages for path in (ROOT / package).rglob("*.py") if path.name != "own_release.py"]
    imported = {line.split()[1] for path in files for line in path.read_text().splitlines() if line.startswith("from ")}
    assert {name for name in imported & set(FORMER_NAMES) if not (ROOT / name.replace(".", "/")).is_dir()} == set()


def test_a_renamed_attribute_can_be_read_by_its_former_name():
    machine = importlib.import_module("engine.lot_auction.machine").LotAuctioneer(None)
    machine.book = book = object()
    assert machine.floor is book


def test_a_renamed_argument_can_be_given_by_its_former_name():
    book = SimpleNamespace(auction=SimpleNamespace(status="failed"))
    with pytest.raises(Refused, match="The auction is failed"):
        importlib.import_module("engine.lot_auction.closing").cancel(floor=book, reason="", decision=None)

    desk = SimpleNamespace(page=lambda kind, paging, **where: (kind.register_name, where))
    route = importlib.import_module("api.routes.members").list_members
    assert route("urb", None, desk=desk, paging=None) == ("members", {"market": "urb"})


def test_a_renamed_attribute_can_be_set_by_its_former_name():
    machine = importlib.import_module("engine.lot_auction.machine").LotAuctioneer(None)
    machine.floor = book = object()
    assert machine.book is book


def test_a_star_import_brings_the_names_that_a_module_has_lost():
    names = {}
    exec("from api.desk import *; from schemas.auction_dues import *; from cli.scenario.stage import *", names)
    assert {"Desk", "ApplyMeasure", "STAFF"} <= set(names)
    assert not inspect.isabstract(names["Stage"])
