"""A team's own expectations."""

import json

import pytest

from rvrp import InputError, tasks
from rvrp.tasks.validation import expectations
from support.findings import codes, refused
from support.orders import DAY

pytestmark = pytest.mark.slow
NOT_NULL = "expect_column_values_to_not_be_null"


def expect(depot, column, **more):
    (folder := depot.root / "gx/expectations").mkdir(parents=True, exist_ok=True)
    suite = {"expectations": [{"type": NOT_NULL, "kwargs": {"column": column}} | more]}
    (folder / "orders.json").write_text(json.dumps(suite))


def test_a_failure_alarms_and_stops_the_run_only_if_asked_to(routed):
    routed.ingest(f"date,order,lat,lon,Gate\n{DAY},late,52.3,4.9,G7", "late.csv")
    expect(routed, "Gate")
    assert codes(tasks.schedule(routed.root, DAY)) == ["expectation"]
    failed = "select check_name, observed from validations where scope = 'day' and not passed"
    assert routed.rows(failed) == [(f"orders: {NOT_NULL} on Gate", 3)]
    with pytest.raises(InputError, match="for 3 of the requests"):
        tasks.schedule(routed.configure(validation__stop_on_suites='["orders"]').root, DAY)
    expect(routed, "Gate", severity="warning")
    assert codes(tasks.schedule(routed.root, DAY)) == ["expectation"]
    expect(routed, "no such column")
    with pytest.raises(InputError, match="could not be run"):
        tasks.schedule(routed.root, DAY)


def test_only_recent_pages_are_kept_and_none_of_an_erased_customer(routed, monkeypatch):
    monkeypatch.setattr(expectations, "_KEPT_RUNS", 2)
    expect(routed, "lat")
    runs = [f"run-{tasks.schedule(routed.root, DAY).run_id:06}" for _ in range(3)]
    docs = routed.root / "reports/data_docs"
    assert [run in (docs / "index.html").read_text() for run in runs] == [False, True, True]
    assert len(list(docs.glob("validations/*/run-*"))) == 2
    tasks.forget(routed.root, routed.value("select min(customer_id) from requests"), yes=True)
    assert not docs.exists()


def test_a_broken_or_missing_suite_is_named(routed):
    with pytest.raises(InputError, match=r"no gx/expectations/orders\.json"):
        tasks.schedule(routed.configure(validation__stop_on_suites='["orders"]').root, DAY)
    expect(routed, "lat", type="expect_miracles")
    with refused("bad_suite"):
        tasks.schedule(routed.root, DAY)
