import pytest

from support.maps import FLEET, with_addresses


@pytest.fixture(scope="session")
def shared_map(_empty, tmp_path_factory):
    depot = with_addresses(_empty.copy(tmp_path_factory.mktemp("mapped") / "depot"))
    depot.hire(FLEET)
    return depot


@pytest.fixture
def mapped(shared_map, tmp_path):
    """The invented map's addresses, and one courier."""
    return shared_map.copy(tmp_path / "mapped")
