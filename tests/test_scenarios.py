from contextlib import closing

import pytest

from activities.venue import Venue
from cli.scenario.file import read_scenario
from cli.scenario.runner import run_scenario
from schemas.settings import SHIPPED_RULES, Settings
from tests.support.books import assert_books_agree

SCENARIOS = sorted(SHIPPED_RULES.glob("*/scenarios/*.yaml"))


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: f"{path.parts[-3]}/{path.stem}")
async def test_scenario_passes_with_no_memory_between_turns(path, tmp_path):
    """Every turn restores its machine from the registers. The recomputation then keeps one throughout."""
    settings = Settings(data=tmp_path, warm_processes=0)
    result = await run_scenario(read_scenario(path), settings)
    assert not result["failures"], "\n".join(result["failures"])
    venue = Venue.open(settings)
    with closing(venue.database):
        assert_books_agree(venue)
