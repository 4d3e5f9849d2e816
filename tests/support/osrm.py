"""A real osrm-routed on loopback, over a small grid of streets whose rows are all one-way."""

import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

HOME = Path(__file__).parents[2] / "build" / "osrm" / "osrm"
SIZE, STEP = 7, 0.003


def corner(row, column):
    return round(52 + row * STEP, 6), round(5 + column * STEP, 6)


def _grid(is_one_way):
    def way(number, nodes, tags):
        refs = "".join(f'<nd ref="{node}"/>' for node in nodes)
        return (
            f'<way id="{number}" version="1">{refs}<tag k="highway" v="residential"/>{tags}</way>'
        )

    ids = [[1 + row * SIZE + column for column in range(SIZE)] for row in range(SIZE)]
    places = {ids[r][c]: corner(r, c) for r in range(SIZE) for c in range(SIZE)}
    places |= {900: corner(20, 0), 901: corner(20, 1)}  # an island
    parts = [
        '<node id="{}" version="1" lat="{}" lon="{}"/>'.format(i, *p) for i, p in places.items()
    ]
    one_way = '<tag k="oneway" v="yes"/>' if is_one_way else ""
    parts += [way(1 + r, ids[r][:: -1 if r % 2 else 1], one_way) for r in range(SIZE)]
    parts += [way(100 + c, [row[c] for row in ids], "") for c in range(SIZE)]
    return f'<osm version="0.6">{"".join(parts)}{way(200, [900, 901], "")}</osm>'


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def osrm_server(folder, table_size, small_component=1000, one_way=True):
    """Gives its address and its log, which has a line for each request."""
    tools = {
        name: shutil.which(f"osrm-{name}", path=HOME / "bin")
        for name in ("extract", "contract", "routed")
    }
    if not all(tools.values()):
        pytest.skip("OSRM is not installed; make test installs it where there is a build")
    (folder / "grid.osm").write_text(_grid(one_way))
    profile = next(HOME.glob("share/**/car.lua"))
    for command in (
        [tools["extract"], "-p", profile, f"--small-component-size={small_component}", "grid.osm"],
        [tools["contract"], "grid.osrm"],
    ):
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    port, log = free_port(), folder / "osrm.log"
    options = ["-i", "127.0.0.1", "-p", str(port), "--max-table-size", str(table_size)]
    with log.open("w") as output:
        server = subprocess.Popen(
            [tools["routed"], *options, "grid.osrm"], cwd=folder, stdout=output
        )
    try:
        for _ in range(200):
            try:
                httpx.get(f"http://127.0.0.1:{port}/", trust_env=False)
                break
            except httpx.HTTPError:
                time.sleep(0.1)
        yield f"http://127.0.0.1:{port}", log
    finally:
        server.kill()
        server.wait()
