import pytest

from engine.formats.gtfs import read_feed
from tests.engine.formats.gtfs.feeds import TOWN_TRIPS, town, zipped


@pytest.fixture
def read(tmp_path):
    """Write the town's feed with some changes, and import it with the `choice` made."""

    def read(trips=TOWN_TRIPS, choice=None, **tables):
        return read_feed(zipped(tmp_path, town(trips, **tables)), **(choice or {}))

    return read
