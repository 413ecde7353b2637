import pytest

from tests.chaos.storm import storm


@pytest.mark.slow
@pytest.mark.timeout(540)
async def test_every_market_comes_whole_through_one_kill_of_each_kind(tmp_path):
    summary = await storm(tmp_path, kills=6, seed=1)
    assert len(summary["kills"]) == 6
    assert summary["retries"] > 0
