from contextlib import closing

import pytest

from scenarios.file import read_scenario
from scenarios.runner import run_scenario
from schemas.settings import SHIPPED_RULES, Settings
from tests.support.books import assert_books_agree
from venue import Venue


@pytest.mark.parametrize("scenario", ["namex/joint", "urb/faults", "moex/matching", "ncc/margin-calls"])
@pytest.mark.slow
async def test_a_scenario_of_each_market_passes_on_postgresql(scenario, postgres_url, tmp_path):
    market, name = scenario.split("/")
    settings = Settings(data=tmp_path, database_url=postgres_url)
    result = await run_scenario(read_scenario(SHIPPED_RULES / market / "scenarios" / f"{name}.yaml"), settings)
    assert result["failures"] == []
    venue = Venue.open(settings)
    with closing(venue.database):
        assert not venue.database.is_sqlite
        assert_books_agree(venue)
