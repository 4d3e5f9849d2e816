import threading
from contextlib import contextmanager

import pytest

from rvrp import tasks
from rvrp.board.server import Server
from rvrp.board.state import Board
from support.board import DAY, EARLIER, FLEET, ORDERS, Served
from support.maps import with_addresses
from support.orders import on


@pytest.fixture(scope="session")
def _two_vans(_empty, tmp_path_factory):
    depot = with_addresses(_empty.copy(tmp_path_factory.mktemp("board") / "depot"))
    depot.hire(FLEET)
    depot.ingest(ORDERS + on(EARLIER, ORDERS.partition("\n")[2]), "orders.csv")
    tasks.schedule(depot.root, EARLIER, DAY)
    return depot


@contextmanager
def _serving(depot):
    server = Server(board := Board(depot.root))
    thread = threading.Thread(target=server.run)
    thread.start()
    served = Served(depot, server.address)
    try:
        with served.client:
            yield served
    finally:
        server.stop()
        thread.join()
        assert board.sessions.close(seconds=600)


@pytest.fixture
def board(_two_vans, tmp_path):
    """A board of two routed days, with addresses on an invented map."""
    with _serving(_two_vans.copy(tmp_path / "depot")) as served:
        yield served


@pytest.fixture(scope="module")
def unchanged(_two_vans):
    """The same, for tests that change nothing."""
    with _serving(_two_vans) as served:
        yield served


@pytest.fixture
def empty(depot):
    with _serving(depot) as served:
        yield served
