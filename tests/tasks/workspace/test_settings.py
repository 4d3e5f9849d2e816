import re

import pytest

from rvrp import InputError
from rvrp.tasks.workspace.settings import Settings
from rvrp.tasks.workspace.settings_file import read_settings, template


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "rvrp.toml").write_text(text)
        return read_settings(tmp_path / "rvrp.toml")

    return read


def test_the_template_uncommented_is_the_defaults(read):
    text, count = re.subn(r"(?m)^# (?=[\w.]+ = )", "", template({}))
    assert count > 15
    assert read(text) == Settings()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "[plan]\nmethd = 'x'",
            "line 2: there is no setting plan.methd. Did you mean plan.method?",
        ),
        ("speed_kmh = 3", "Did you mean travel.speed_kmh?"),
        ("\n[plan]\nbuffer = 50", "line 3: plan.buffer is 50, but it should be less than or equal"),
        ("travel.speed_kmh = nan", "should be a finite number"),
        ("timezone = 'Mars/Olympus'", "such as Europe/Amsterdam"),
        ("seed = ", "is not valid TOML"),
    ],
)
def test_a_wrong_setting_is_named(read, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text)


def test_a_variable_overrides_one_key_of_a_section(read, monkeypatch):
    monkeypatch.setenv("RVRP_PLAN__CUT", "0.4")
    plan = read("[plan]\ncut = 0.1\nbuffer = 0.2").plan
    assert (plan.cut, plan.buffer) == (0.4, 0.2)
    monkeypatch.setenv("RVRP_PLAN__CUTT", "0.4")
    with pytest.raises(InputError, match=r"RVRP_PLAN__CUTT.*Did you mean plan\.cut"):
        read("")


def test_no_break_spaces_from_a_web_page_count_as_spaces_outside_quotes(read):
    assert read('ingest.sheet\xa0=\xa0"a\xa0b"').ingest.sheet == "a\xa0b"
