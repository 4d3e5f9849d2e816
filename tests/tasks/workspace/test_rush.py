import pytest

import rvrp_model as model
from rvrp import InputError
from rvrp.tasks.planning.clock_change import ClockChange
from rvrp.tasks.workspace import read_settings
from rvrp.tasks.workspace.settings_file import template


def test_rush_hours_come_from_the_template_or_a_variable(tmp_path, monkeypatch):
    path = tmp_path / "rvrp.toml"
    path.write_text(template({"travel.rush": {"07:00-09:30": 1.4}}))
    assert read_settings(path).travel.rush == {"07:00-09:30": 1.4}
    monkeypatch.setenv("RVRP_TRAVEL__RUSH", '{"08:00-10:00": 2}')
    assert read_settings(path).travel.rush == {"08:00-10:00": 2}


@pytest.mark.parametrize(
    ("rush", "why"),
    [
        ('"7-9" = 1.4', "'7-9' should be two times of day"),
        ('"07:00-25:00" = 1.4', "should be two times of day"),
        ('"07:00-07:00" = 1.4', "another time than it starts"),
        ('"07:00-09:00" = 140', "from 0.1 to 10"),
        ('"22:00-02:00" = 2, "01:00-03:00" = 2', "should not overlap"),
    ],
)
def test_wrong_rush_hours_are_named(tmp_path, rush, why):
    (path := tmp_path / "rvrp.toml").write_text(f"\ntravel.rush = {{ {rush} }}")
    with pytest.raises(InputError, match=rf"line 2: travel\.rush is .*{why}"):
        read_settings(path)


def test_rush_hours_windows_and_ready_times_move_with_the_clocks():
    change, place = ClockChange(120, 60), model.Places(["a"], 52, 4)
    rush = [(130, 170, 2), (420, 540, 1.4)]
    fleet = change.of_fleet(model.Fleet(["k"], place, shift_start=0, shift_end=600, rush=rush))
    timed = change.of_requests(model.Requests(place, windows=[[(0, 60), (300, 400)]], ready_at=240))
    assert fleet.rush == ((360, 480, 1.4),)
    assert (timed.gaps.tolist(), timed.ready_at.tolist()) == ([[[60, 240]]], [180])
