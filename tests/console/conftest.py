import pytest

from tests.support.console import served


@pytest.fixture
async def console(namex):
    async with served(namex) as console:
        yield console
