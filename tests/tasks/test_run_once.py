"""A command that is interrupted and repeated acts once, and changed routes get new sheets."""

import pytest

from rvrp import InputError, TransientError, tasks
from rvrp.sql import snapshot
from support.nights import sheets
from support.orders import said
from support.street import DAY, load, order, routes

LOADS = "select kind, undone_by is null from loads order by load_id"


@pytest.fixture
def interrupt(monkeypatch):
    """Runs a command whose publishing fails, as on a full disk."""

    def refuse(*_):
        raise TransientError("The disk is full.")

    def run(command, *arguments, **options):
        with monkeypatch.context() as patch:
            patch.setattr(snapshot, "publish", refuse)
            with pytest.raises(TransientError):
                command(*arguments, **options)

    return run


def test_a_repeated_undo_publishes_the_first_and_a_further_one_goes_on(street, interrupt):
    for name in "ab":
        tasks.cancel(street.root, DAY, name)
    interrupt(tasks.undo, street.root)
    interrupt(tasks.undo, street.root)
    assert "had taken back load 5, rvrp cancel. That is published" in said(tasks.undo(street.root))
    assert street.rows(LOADS)[3:] == [("cancellation", True), ("cancellation", False)]
    tasks.undo(street.root)
    assert street.rows(LOADS)[3:] == [("cancellation", False)] * 2


def test_a_repeated_undo_does_not_take_back_what_was_loaded_meanwhile(street, interrupt):
    tasks.cancel(street.root, DAY, "a")
    interrupt(tasks.undo, street.root)
    load(street, order("new", 5))
    with pytest.raises(InputError, match="Nothing more was taken back"):
        tasks.undo(street.root)
    assert street.rows(LOADS)[3:] == [("cancellation", False), ("requests", True)]


def test_a_command_runs_again_if_what_it_acts_on_has_changed(street, interrupt):
    interrupt(load, street, order("new", 5))
    load(street, order("other", 6))
    interrupt(tasks.schedule, street.root, DAY)
    tasks.cancel(street.root, DAY, "a")
    tasks.schedule(street.root, DAY)
    assert sorted("".join(routes(street).values())) == sorted("bcxyz" + "new" + "other")


def test_a_refused_command_is_not_taken_for_the_run_that_gets_its_id(street):
    with pytest.raises(InputError):
        tasks.cancel(street.root, DAY, "new")
    load(street, order("new", 5))
    assert "Cancelled 1 request" in said(tasks.cancel(street.root, DAY, "new"))


@pytest.mark.parametrize("folder", ["reports/sheets", "print"])
@pytest.mark.slow
def test_the_sheets_on_disk_follow_every_change_of_the_routes(street, folder):
    def check():
        for courier in ("ida", "jo"):
            page = sheets(street, folder).get(f"{DAY}-{courier}.html", "")
            shown = sorted((page.find(f"shop {n}<"), n) for n in "abcxyzn" if f"shop {n}<" in page)
            assert "".join(name for _, name in shown) == routes(street).get(courier, "")
        return routes(street)

    tasks.export(street.root, DAY, out=street.root / folder if folder == "print" else None)
    seen = [check()]
    tasks.move(street.root, DAY, "c", to="jo")
    seen.append(check())
    tasks.undo(street.root)
    assert check() == seen[0]
    load(street, order("n", 5))
    tasks.schedule(street.root, DAY, keep=True)
    seen.append(check())
    tasks.absent(street.root, "jo", DAY)
    assert len({str(found) for found in [*seen, check()]}) == 4
