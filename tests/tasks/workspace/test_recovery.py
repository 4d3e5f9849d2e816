"""Which of the two databases a run goes on from, and who may read a new workspace."""

import os
import shutil
import time
from datetime import datetime, timedelta

import pytest

from rvrp import InputError, TransientError, tasks
from rvrp.tasks.workspace import open_workspace
from support.depot import Depot
from support.orders import DAY, ids, said

WORKING, HOUR = ".rvrp/working.duckdb", timedelta(hours=1)


def set_aside(depot):
    return list(depot.root.glob(".rvrp/set-aside/*.duckdb"))


def put_back(copy, path):
    path.unlink()
    shutil.copy(copy, path)


@pytest.mark.parametrize("has_other_runs", [False, True])
def test_runs_that_the_working_database_lacks_are_kept(routed, tmp_path, rvrp, has_other_runs):
    other = routed.copy(tmp_path / "other")
    for key in ("SO2", "SO3") if has_other_runs else ():
        tasks.cancel(other.root, DAY, key)
    tasks.cancel(routed.root, DAY, "SO1")
    put_back(other.root / WORKING, routed.root / WORKING)
    assert "has runs that the working database lacks" in rvrp("init", routed.root).err
    assert (ids(routed), len(set_aside(routed))) == (["SO2", "SO3"], 1)
    assert rvrp("init", routed.root).err == ""


def test_a_backup_that_is_copied_in_counts_and_the_later_runs_are_set_aside(routed, tmp_path):
    backup = shutil.copy(routed.root / "plans.duckdb", tmp_path)
    tasks.cancel(routed.root, DAY, "SO1")
    put_back(backup, routed.root / "plans.duckdb")
    tasks.cancel(routed.root, DAY, "SO2")
    assert ids(routed) == ["SO1", "SO3"]
    (aside,) = set_aside(routed)
    assert str(aside) in said(tasks.forget(routed.root, "shop A"))
    put_back(aside, routed.root / "plans.duckdb")
    tasks.init(routed.root)
    assert ids(routed) == ["SO2", "SO3"]


@pytest.mark.parametrize("damage", ["head", "empty", "half", "blocks"])
def test_a_damaged_working_database_is_set_aside_and_restored(routed, damage):
    sound = (path := routed.root / WORKING).read_bytes()
    third = len(sound) // 3
    damaged = {
        "head": bytes(12288) + sound[12288:],
        "empty": b"",
        "half": sound[: len(sound) // 2],
        "blocks": sound[:third] + bytes(third) + sound[2 * third :],
    }[damage]
    path.write_bytes(damaged)
    try:
        tasks.cancel(routed.root, DAY, "SO1")
    except TransientError as error:
        if "is restored. Run the command again" not in str(error):
            raise
        tasks.cancel(routed.root, DAY, "SO1")
    assert (ids(routed), len(set_aside(routed))) == (["SO2", "SO3"], 1)


def test_with_nothing_to_restore_from_a_damaged_database_stays(routed):
    (routed.root / "plans.duckdb").unlink()
    routed.write(WORKING, "no database")
    with pytest.raises(InputError, match=r"is damaged .* Copy a backup to"):
        tasks.init(routed.root)
    assert (routed.root / WORKING).read_text() == "no database"


@pytest.mark.parametrize("is_in_use", [False, True])
def test_other_users_cannot_read_a_new_workspace_until_its_owner_lets_them(tmp_path, is_in_use):
    root, mask = tmp_path / "depot", os.umask(0o022)
    root.mkdir()
    theirs = [root, Depot(root).write("mine.txt", "")] if is_in_use else []
    tasks.init(root)
    os.umask(mask)
    assert [path for path in (root, *root.iterdir()) if path.stat().st_mode & 0o007] == theirs
    (root / "plans.duckdb").chmod(0o444)
    tasks.init(root)
    assert (root / "plans.duckdb").stat().st_mode & 0o777 == 0o444


@pytest.mark.parametrize(
    ("zone", "winter", "summer"), [("CET-1CEST,M3.5.0,M10.5.0/3", 1, 2), ("XYZ+3", -3, -3)]
)
def test_a_time_zone_without_a_name_gets_one_that_shows_the_same(tmp_path, zone, winter, summer):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", zone)
        time.tzset()
        summary = tasks.init(tmp_path)
    time.tzset()
    settings = open_workspace(tmp_path).settings
    hours = [settings.zone.utcoffset(datetime(2027, month, 1)) / HOUR for month in (1, 7)]
    assert (hours, settings.timezone in said(summary)) == ([winter, summer], True)
