import tomllib

import pytest

from rvrp import InputError, MissingError
from rvrp.geo.maps import osrm_programs
from rvrp.geo.maps.osrm_programs import find_programs
from rvrp.tasks.workspace import open_workspace, with_setting
from rvrp.tasks.workspace.settings_file import template


@pytest.mark.parametrize(
    "text",
    [
        template({}),
        template({"travel.source": "osrm"}),
        "# mine\n[plan]\neffort = 2",
        "# mine\n[ travel ] # roads\ndetour = 1.1\n",
        "# mine\ntravel = { detour = 1.1 }",
        "# mine\ntravel = {}",
        "travel.detour = 1.1\nseed = 1\ntravel.speed_kmh = 9\n[plan]\neffort = 2",
        template({"travel.speed_kmh": 9.0, "seed": 1}),
        "# mine\n[ingest.columns]\nsource = 'From'\n[travel]\n# source = 'osrm'\nsource = 'matrix'",
    ],
    ids=range(9),
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_one_setting_changes_and_the_rest_of_the_file_stays(tmp_path, text, encoding):
    (path := tmp_path / "rvrp.toml").write_text(text, encoding)
    edited, wanted = with_setting(path, "travel.source", "map"), tomllib.loads(text)
    wanted.setdefault("travel", {})["source"] = "map"
    assert tomllib.loads(edited) == wanted
    assert len(set(text.splitlines()) - set(edited.splitlines())) <= 1


def test_the_programs_are_taken_from_the_setting_the_fetched_folder_or_the_path(
    depot, tmp_path, monkeypatch
):
    def install(folder):
        folder.mkdir(parents=True)
        for name in ("extract", "contract", "routed"):
            (folder / f"osrm-{name}").touch(0o755)
        return folder

    def found():
        return find_programs(open_workspace(depot.root)).routed.parent

    monkeypatch.setattr(osrm_programs, "find_spec", lambda name: name == "pip")
    monkeypatch.setattr(osrm_programs.sys, "prefix", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path / "path"))
    fetch = rf"pip install --target {tmp_path}/share/osrm-bindings --python-version 3.12 .*osrm-b"
    with pytest.raises(MissingError, match=fetch):
        found()
    for folder in ("path", "share/osrm-bindings/osrm/bin"):
        assert install(tmp_path / folder) == found()
    depot.configure(travel__osrm_folder='"mine"')
    with pytest.raises(InputError, match=r"travel\.osrm_folder is .*mine, which lacks"):
        found()
    assert install(depot.root / "mine" / "bin") == found()


@pytest.mark.parametrize(
    ("system", "machine", "macos", "command"),
    [
        ("Linux", "x86_64", "", "osrm-bindings==26.10.0$"),
        ("Windows", "AMD64", "", "osrm-bindings==26.10.0.post1.dev0$"),
        ("Darwin", "arm64", "15.1", "osrm-bindings==26.10.0$"),
        ("Darwin", "x86_64", "15.1", "osrm-bindings==26.9.0$"),
        ("Darwin", "arm64", "14.7", "brew install osrm-backend$"),
    ],
)
def test_the_way_to_get_osrm_fits_the_system(depot, monkeypatch, system, machine, macos, command):
    monkeypatch.setattr(osrm_programs.platform, "system", lambda: system)
    monkeypatch.setattr(osrm_programs.platform, "machine", lambda: machine)
    monkeypatch.setattr(osrm_programs.platform, "mac_ver", lambda: (macos, (), machine))
    with pytest.raises(InputError, match=command):
        find_programs(open_workspace(depot.configure(travel__osrm_folder='"mine"').root))
