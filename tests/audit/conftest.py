import asyncio
import shutil
from contextlib import closing

import pytest
import yaml

from activities.archive import archive_before_server_ends
from audit.export import export
from schemas.settings import SHIPPED_RULES, Settings
from tests.support.auctions import EVE, TERMS, bid, open_sale
from tests.support.hall import opened
from venue import Venue


def _without_reporting(folder):
    """The commodity market, where a close sends no messages, so that a sale's journal is easy to count and forge."""
    edition = shutil.copytree(SHIPPED_RULES / "namex", folder / "namex") / "2026-02-11" / "edition.yaml"
    head = yaml.safe_load(edition.read_text())["edition"]
    dropped = ("agreement_reporting", "register_extracts", "receivables", "notices")
    edition.write_text(yaml.safe_dump({"edition": head, **dict.fromkeys(dropped, "remove")}))
    return folder


async def _trade(data, rules):
    async with opened(data, "namex", EVE, rules=rules) as hall:
        await open_sale(hall)
        for ref, amount in (("first", "500"), ("second", "70")):
            await hall.post("staff", "/members/B1/deposits", {"ref": ref, "amount": amount})
        await hall.post("staff", "/members/B2/deposits", {"ref": "first", "amount": "900"})
        await bid(hall, "B1", "low", 4, "15050")
        await bid(hall, "B2", "high", 8, "15200")
        await bid(hall, "B2", "greedy", 3, "15200")
        await bid(hall, "B1", "higher", 4, "15100", improves="low")
        await bid(hall, "B1", "again", 4, "15150", improves="low")
        await hall.at("2026-03-05 10:00")
        await hall.post("AGRO", "/auctions", {**TERMS, "ref": "later", "date": "2026-03-10"})
        await archive_before_server_ends(hall.venue, hall.stage.client)


@pytest.fixture(scope="session")
def traded(tmp_path_factory):
    """The data folder of a venue whose Temporal is gone: one sale is over, and another is still to come."""
    data = tmp_path_factory.mktemp("traded")
    asyncio.run(_trade(data, _without_reporting(tmp_path_factory.mktemp("rules"))))
    return data


@pytest.fixture(scope="session")
def exported(traded, tmp_path_factory):
    out, venue = tmp_path_factory.mktemp("exported") / "all.zip", Venue.open(Settings(data=traded))
    with closing(venue.database):
        asyncio.run(export(venue, out))
    return out
