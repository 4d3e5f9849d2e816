"""The manual's examples run, and its references are current."""

import re
import runpy
import shlex
from pathlib import Path

from support.depot import Depot

DOCS = Path(__file__).parent.parent / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)


def test_the_reference_pages_are_current():
    for page, text in runpy.run_path(DOCS / "refresh.py")["pages"]().items():
        assert page.read_text() == text, "run python docs/refresh.py"


def test_the_tutorial_and_the_examples_that_build_on_it(rvrp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tutorial = (DOCS / "tutorial.md").read_text() + (DOCS / "solve.md").read_text()
    for name, content in re.findall(
        r"`(\w+\.\w+)`\n\n```(?:csv|text)\n(.*?)```", tutorial, re.DOTALL
    ):
        Path(name).write_text(content)
    for line in "".join(blocks("tutorial.md", "sh") + blocks("solve.md", "sh")).splitlines():
        outcome = rvrp(*shlex.split(line)[1:])
        assert outcome.code == 0, (line, outcome.err)
    for code in blocks("architecture.md", "python") + blocks("solve.md", "python"):
        exec(code, {})
    depot = Depot(tmp_path / "depot")
    assert depot.column("select customer_id from schedule_stops order by all") == [
        "bakery",
        "dairy",
        "florist",
        "garage",
    ]
    answers = [depot.rows(query) for query in blocks("tables.md", "sql")[0].split(";")[:-1]]
    assert (len(answers[0]), len(answers[-1])) == (4, 3)
