"""The board's server: whom it answers, what it refuses, and where uploads go."""

import signal
import socket
import subprocess
import sys

import httpx
import pytest

from rvrp import tasks
from rvrp.board.app import _ROUTES
from rvrp.board.forms import MOST_FORM_BYTES, MOST_UPLOAD_BYTES
from rvrp.tasks.ingestion.inbox import waiting_files
from rvrp.tasks.workspace import open_workspace
from support.board import DAY, FLEET, ODD, UNDATED
from support.orders import ids, said

pytestmark = pytest.mark.slow
ARGUMENTS = {
    "plan_id": 1,
    "customer_id": "c1",
    "request_id": "SO2",
    "to": "ida",
    "courier_id": "ida",
    "load_id": 2,
    "keep": True,
}
ARGUMENTS |= {"address": "Nirgendwo 1", "lat": 50.0, "lon": 8.0}


def uploads(board):
    return sorted(p.name for p in (board.depot.root / "inbox").rglob("*") if p.is_file())


def test_every_address_needs_the_token_and_the_boards_own_host_and_origin(unchanged):
    port = unchanged.client.base_url.port
    wrongs = [
        {"Authorization": ""},
        {"Authorization": f"Bearer {unchanged.token[:-1]}"},
        {"Authorization": "Bearer é".encode()},
        {"Host": f"example.org:{port}"},
        {"Host": f"127.0.0.1:{port + 1}"},
        {"Origin": f"http://127.0.0.1:{port + 1}"},
        {"Origin": "null"},
    ]
    for method, path, *_ in [*_ROUTES, ("GET", "/other")]:
        for headers in wrongs:
            answer = unchanged.client.request(method, path, headers=headers)
            assert (answer.status_code, "rvrp board printed" in answer.text) == (403, True)
    in_address = {"params": {"token": unchanged.token}, "headers": {"Authorization": ""}}
    assert unchanged.client.post("/api/undo", **in_address).status_code == 403
    page = unchanged.client.get("/", **in_address)
    assert (page.status_code, unchanged.token in page.text, page.cookies) == (200, False, {})
    assert page.headers["Cache-Control"] == "no-store"
    assert page.headers["Referrer-Policy"] == "no-referrer"
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert "unsafe" not in page.headers["Content-Security-Policy"]
    own = {"Host": f"localhost:{port}", "Origin": f"http://localhost:{port}"}
    assert unchanged.client.get("/api/revision", headers=own).status_code == 200


def test_malformed_requests_are_refused_in_words(unchanged):
    client, move = unchanged.client, {"request_id": "SO2", "to": "ida"}
    faults = [{"day": "soon"}, {"day": "9999-12-31"}, {"to": 1}, {"revision": None}, {"to_": ""}]
    answers = [
        *(client.post("/api/move", content=body) for body in (b"", b"[]", b"\xff", b"[" * 9999)),
        *(unchanged.post("move", **move | fault) for fault in [*faults, {"now": "10:00Z"}]),
        unchanged.post("undo", load_id=10**30),
        client.post("/api/upload", content=b"a,b"),
        client.get("/api/day?day=2026-02-30"),
    ]
    assert {(a.status_code, "malformed" in a.json()["error"]) for a in answers} == {(400, True)}
    assert [client.get(path).status_code for path in ("/api/move", "/api/day/")] == [405, 404]
    unknown = unchanged.post("preview", request_id="\0'", to="ida")
    assert (unknown.status_code, "There is no request" in unknown.text) == (422, True)
    assert "Route the day first" in client.get("/sheets?day=2026-05-05").text


def test_what_is_too_large_is_refused_whether_or_not_it_says_its_length(unchanged):
    content = b"x" * (MOST_UPLOAD_BYTES + 1)
    answers = [
        unchanged.upload("large.csv", content),
        unchanged.upload("large.csv", iter([content[:9], content[9:]])),
        unchanged.client.post("/api/move", content=iter([b" " * (MOST_FORM_BYTES + 1)])),
    ]
    assert [answer.status_code for answer in answers] == [413] * 3
    assert ("rvrp ingest" in answers[0].text, uploads(unchanged)) == (True, [])


def test_no_edit_is_made_on_an_old_revision_or_while_a_run_is_at_work(board):
    def answers(revision):
        for _, path, _, form in _ROUTES:
            own = {name: ARGUMENTS[name] for name in ARGUMENTS.keys() & form.model_fields.keys()}
            if path == "/api/upload":
                yield board.upload("new.csv", UNDATED, revision=revision).status_code
            elif "revision" in form.model_fields:
                yield board.post(path.removeprefix("/api/"), **own, revision=revision).status_code

    old = board.seen()["revision"]
    tasks.cancel(board.depot.root, DAY, ["SO7"])
    runs = board.depot.rows("from runs")
    assert list(answers(old)) == [409] * 12
    with open_workspace(board.depot.root).locked():
        assert list(answers(board.seen()["revision"])) == [200, 200, *[423] * 9, 422]
        assert board.client.get("/api/day").json()["day"]["is_outdated"]
    assert (board.depot.rows("from runs"), uploads(board)) == (runs, [])


def test_an_upload_is_archived_under_a_safe_name_and_a_refused_one_is_not_kept(board):
    answer = board.upload(f"../..\\../.{'é' * 200}<*\0.csv", UNDATED).json()
    assert f"its orders are for the day shown, {DAY}" in " ".join(answer["lines"])
    (copy,) = (board.depot.root / "inbox/archive" / str(DAY)).iterdir()
    assert (copy.name, copy.read_text()) == ("é" * 43 + "___.csv", UNDATED)
    assert waiting_files(open_workspace(board.depot.root)) == []
    assert str(copy) in said(tasks.forget(board.depot.root, "c8"))

    for content, words in ((FLEET, "rvrp ingest --couriers"), ("what,ever\n1,2\n", "bad.csv")):
        refused = board.upload("bad.csv", content)
        assert (refused.status_code, words in refused.json()["error"]) == (422, True)
    assert uploads(board) == [copy.name]

    board.upload(copy.name, UNDATED.replace("SO8", "SO9"), replace=True)
    assert (ids(board.depot), copy.read_text()) == (["SO9"], UNDATED)


def test_a_time_of_day_keeps_what_has_begun(unchanged):
    move = {"request_id": unchanged.routes()[ODD][0], "to": "ida"}
    assert "Would move" in unchanged.post("preview", **move).text
    assert unchanged.post("preview", **move, now="12:00").status_code == 422


def test_the_command_prints_its_address_and_ends_cleanly(unchanged, rvrp):
    root, port = unchanged.depot.root, unchanged.client.base_url.port
    taken = rvrp("-w", root, "board", "--port", port)
    assert (taken.code, f"port {port}" in taken.err, "--port" in taken.err) == (2, True, True)
    command = [sys.executable, "-m", "rvrp", "-w", root, "board", "2026-05-05"]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **streams) as process:
        try:
            address = httpx.URL(process.stdout.readline().split()[-1])
            day = httpx.get(address.copy_with(path="/api/day"), trust_env=False, timeout=60).json()
        finally:
            process.send_signal(signal.SIGTERM)
        out, err = process.communicate()
    assert (address.host, day["day"]["date"]) == ("127.0.0.1", "2026-05-05")
    assert (process.returncode, err, address.params["token"] in out) == (0, "", False)
    socket.create_server((address.host, address.port)).close()
