import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parent.parent

os.environ["NUMBA_CACHE_DIR"] = str(ROOT / "build" / "numba")
for _name in list(os.environ):
    if _name.startswith(("RVRP_", "PREFECT_")) and _name != "RVRP_DATA":
        del os.environ[_name]
os.environ["PREFECT_HOME"] = str(ROOT / "build" / "prefect")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Compile before the workers start, or each of them would, and say so in a test's output."""
    if not (hasattr(session.config, "workerinput") or session.config.option.collectonly):
        import rvrp_model as model

        firm = model.generate_firm(model.GeneratorParams(days=1, customers=20, requests_per_day=5))
        model.independent_insertion(model.Day.build(firm.days[0], firm.fleet, firm.travel))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A test is slow if it needs a whole data set, a road server or a browser."""
    for item in items:
        if {"data", "osrm", "page"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture
def data():
    if "RVRP_DATA" not in os.environ:
        pytest.skip("RVRP_DATA does not name the folder of the benchmark data sets")
    return Path(os.environ["RVRP_DATA"])


@pytest.fixture(scope="session")
def _empty(tmp_path_factory):
    from support.depot import Depot

    return Depot.create(tmp_path_factory.mktemp("empty") / "depot")


@pytest.fixture
def depot(_empty, tmp_path):
    """An empty workspace."""
    return _empty.copy(tmp_path / "depot")


@pytest.fixture(scope="session")
def _planned(tmp_path_factory):
    from support.depot import Depot

    return Depot.create(tmp_path_factory.mktemp("planned") / "depot").with_plan()


@pytest.fixture
def planned(_planned, tmp_path):
    """A small firm with three weeks of history, a plan, and the next week's requests."""
    return _planned.copy(tmp_path / "planned")


@pytest.fixture(scope="session")
def _routed(tmp_path_factory):
    from support.depot import Depot
    from support.orders import route

    return route(Depot.create(tmp_path_factory.mktemp("routed") / "depot"))


@pytest.fixture
def routed(_routed, tmp_path):
    """One van, full with the three orders of a day that has its route."""
    return _routed.copy(tmp_path / "routed")


@pytest.fixture
def no_replan(monkeypatch):
    """Spares a night the time of renewing a plan that was made from a single day."""
    monkeypatch.setenv("RVRP_REPLAN__SHORT_HISTORY_DAYS", "0")


@pytest.fixture
def hook(monkeypatch):
    """What nightly.webhook has been sent, whatever the workspace."""
    from support.web import web_server

    with web_server() as (url, received):
        monkeypatch.setenv("RVRP_NIGHTLY__WEBHOOK", url)
        yield received


@pytest.fixture
def page():
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("no chromium on the path")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.problems = []
        page.on("pageerror", lambda error: page.problems.append(error))
        page.on("request", lambda r: r.url.startswith("http") and page.problems.append(r.url))
        yield page


@pytest.fixture
def rvrp(monkeypatch, capsys):
    """Runs the command in this process, and gives its exit code and both streams."""
    from rvrp.cli import main
    from support.depot import Outcome

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["rvrp", *map(str, arguments)])
        capsys.readouterr()
        with pytest.raises(SystemExit) as stopped:
            main()
        return Outcome(stopped.value.code or 0, *capsys.readouterr())

    return run
