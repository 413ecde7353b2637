import pytest

from tests.support.hall import opened
from tests.support.lots import START


@pytest.fixture
async def urb(tmp_path):
    """The timber market on the morning of Monday 4 May 2026."""
    async with opened(tmp_path / "data", "urb", START) as hall:
        yield hall
