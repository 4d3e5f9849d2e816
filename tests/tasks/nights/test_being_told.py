"""Whatever goes wrong reaches the webhook, the status and the report."""

import html
from datetime import UTC, datetime, timedelta

import pytest

from rvrp import InputError, MissingError, tasks
from rvrp.sql.warehouse import connect
from rvrp.tasks.nights import route_the_day
from rvrp.tasks.nights.missed_nights import Due, is_work_waiting, nights_to_make_up
from rvrp.tasks.workspace import open_workspace
from support.nights import at, night, posts
from support.orders import DAY, HEADER, NEXT_DAY, A, B, C, D, on
from support.osrm import free_port
from support.signals import stop_in_a_query
from support.web import web_server

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_replan")]

NIGHTS = "select status from runs where kind = 'nightly' order by run_id"
TOMORROW = HEADER + on(NEXT_DAY, A, B).replace("SO", "TO")


@pytest.fixture
def everywhere(rvrp, hook):
    def check(depot, *words):
        report = html.unescape((depot.root / "reports/report.html").read_text())
        status = rvrp("-w", depot.root, "status").err
        for place in (posts(hook)[-1]["text"], status, report.split("</main>")[0]):
            assert [word for word in words if word not in place] == []

    return check


def test_a_refused_file_a_rejected_row_and_an_unserved_order(routed, hook, everywhere):
    rows = on(NEXT_DAY, C, D, A.replace("52.31", "95").replace("SO1", "SO9")).replace("SO", "TO")
    routed.write("inbox/orders.csv", TOMORROW + rows)
    routed.write("inbox/<b>late.csv", "what,ever\n1,2\n")
    night(routed, DAY)
    everywhere(routed, "<b>late.csv", "orders.csv, line 6", "1 unserved request", "short of load")
    assert "<b>late" not in (routed.root / "reports/report.html").read_text()
    assert [(p["status"], p["date"], len(p["problems"])) for p in posts(hook)] == [
        ("completed", str(NEXT_DAY), 3)
    ]


def test_what_an_earlier_night_left_for_the_same_day_stays_in_sight(routed, rvrp):
    routed.write("inbox/orders.csv", TOMORROW)
    routed.write("inbox/late.csv", "what,ever\n1,2\n")
    for _ in range(2):
        night(routed, DAY)
    assert "late.csv" in rvrp("-w", routed.root, "status").err


def test_a_night_with_no_orders_fails_everywhere_until_it_is_made_good(routed, everywhere, rvrp):
    with pytest.raises(MissingError):
        night(routed, DAY)
    everywhere(routed, "failed", f"no requests for {NEXT_DAY}")
    routed.write("inbox/orders.csv", TOMORROW)
    run = night(routed, DAY).run_id
    assert routed.column(NIGHTS) == ["failed", "completed"]
    assert routed.value(f"select kind from runs where run_id = {run}") == "schedule"
    assert rvrp("-w", routed.root, "status").err == ""


def test_a_fault_of_rvrps_own_or_of_the_disk(routed, everywhere):
    routed.write("inbox/orders.csv", TOMORROW)
    (routed.root / "reports/sheets").touch()
    with pytest.raises(FileExistsError):
        night(routed, DAY)
    everywhere(routed, "failed", "reports/sheets")


def test_settings_that_cannot_be_read_still_give_their_webhook(routed):
    with web_server() as (url, received):
        routed.write("rvrp.toml", f'[nightly]\nwebhook = "{url}"\ncron = = 1')
        with pytest.raises(InputError):
            tasks.nightly(routed.root)
    assert "not valid TOML" in posts(received)[0]["error"]
    assert routed.column(NIGHTS) == ["failed"]


def test_a_night_that_finds_no_prefect_server(routed, rvrp, hook, monkeypatch):
    monkeypatch.setenv("PREFECT_API_URL", f"http://ann:hush@127.0.0.1:{free_port()}/api")
    monkeypatch.setenv("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "INFO")
    assert rvrp("-w", routed.root, "nightly").code == 4
    assert "No Prefect server answers at http://***@127" in posts(hook)[0]["error"]


def test_a_webhook_that_is_down_hears_later(routed, rvrp, monkeypatch):
    monkeypatch.setattr("rvrp.web.BACKOFF_SECONDS", 0)
    with web_server(lambda _: (503 if len(received) <= 3 else 200, b"")) as (url, received):
        with pytest.raises(MissingError):
            night(routed.configure(nightly__webhook=f'"{url}"'), DAY)
        assert "Could not call nightly.webhook (HTTP 503)" in rvrp("-w", routed.root, "status").err
        routed.write("inbox/orders.csv", TOMORROW)
        for _ in range(2):
            night(routed, DAY)
    assert [post["status"] for post in posts(received)] == ["failed"] * 4


def cut_off(depot, monkeypatch):
    def stop(workspace, *arguments, **options):
        with connect(workspace.database) as connection:
            stop_in_a_query(connection)

    depot.write("inbox/orders.csv", TOMORROW)
    depot.write("inbox/late.csv", "what,ever\n1,2\n")
    with monkeypatch.context() as patch:
        patch.setattr(route_the_day, "schedule_steps", stop)
        with pytest.raises(KeyboardInterrupt):
            night(depot, DAY)


def test_a_night_that_was_cut_off_is_told_with_what_it_had_found(routed, hook, rvrp, monkeypatch):
    cut_off(routed, monkeypatch)
    assert "cut off" in rvrp("-w", routed.root, "status").err
    tasks.init(routed.root)  # publishes the night as it stands
    assert "cut off: It did not reach its end" in rvrp("-w", routed.root, "status").err
    night(routed, DAY)
    (post,) = posts(hook)
    assert (post["status"], "late.csv" in post["error"]) == ("interrupted", True)
    assert routed.column(NIGHTS) == ["interrupted", "completed"]


@pytest.mark.parametrize(("hour", "is_owed"), [(5, True), (16, True), (18, False)])
def test_a_missed_night_is_made_up_while_its_day_is_to_be_driven(routed, hook, hour, is_owed):
    missed = [at(DAY, 22), at(DAY - timedelta(1), 22)]  # the earlier one's day has routes
    owed = nights_to_make_up(open_workspace(routed.root), missed, [], at(NEXT_DAY, hour))
    assert owed == [Due(missed[0])] * is_owed
    assert [post["date"] for post in posts(hook)] == [str(NEXT_DAY)] * (not is_owed)


def test_routes_on_the_road_are_left_alone_with_word_of_the_missed_night(routed, hook):
    routed.write("inbox/orders.csv", HEADER + D)
    missed = [at(DAY - timedelta(1), 22)]
    assert nights_to_make_up(open_workspace(routed.root), missed, [], at(DAY, 7)) != []
    assert nights_to_make_up(open_workspace(routed.root), missed, [], at(DAY, 9)) == []
    assert ["may lack changes" in post["error"] for post in posts(hook)] == [True]


def test_a_night_that_has_ended_is_not_made_up(routed):
    due, workspace = Due(datetime.now(UTC), NEXT_DAY), open_workspace(routed.root)
    assert nights_to_make_up(workspace, [], [due], at(DAY, 23)) == [due]
    routed.write("inbox/orders.csv", TOMORROW)
    night(routed, DAY)
    assert nights_to_make_up(workspace, [due.moment], [due], at(DAY, 23)) == []


def test_a_first_serve_makes_up_no_night_for_a_day_with_results(routed):
    routed.ingest(HEADER + on(NEXT_DAY, A), "next.csv")
    evening, workspace = datetime(2026, 2, 3, 22, tzinfo=UTC), open_workspace(routed.root)
    assert is_work_waiting(workspace, evening, evening)
    routed.ingest(f"date,request_id,served_by\n{NEXT_DAY},SO1,ida", "results.csv")
    assert not is_work_waiting(workspace, evening, evening)
