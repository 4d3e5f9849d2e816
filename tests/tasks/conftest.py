import pytest

from support import street as _street


@pytest.fixture(scope="session")
def _routed_street(_empty, tmp_path_factory):
    return _street.route(_empty.copy(tmp_path_factory.mktemp("street") / "depot"))


@pytest.fixture
def street(_routed_street, tmp_path):
    return _routed_street.copy(tmp_path / "street")
