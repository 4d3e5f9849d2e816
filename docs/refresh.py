"""Rewrite the generated parts of the reference pages: python docs/refresh.py"""

from pathlib import Path

from rvrp.sql.view_definitions import views
from rvrp.tasks.ingestion.columns import Is
from rvrp.tasks.ingestion.schemas import COURIERS, CUSTOMERS, DEPOTS, MATRIX, REQUESTS
from rvrp.tasks.workspace.settings_file import all_settings

MARK = "<!-- The rest of this page is written by docs/refresh.py. -->\n"


def settings() -> str:
    rows = [f"| `{key}` | `{default}` | {text} |" for key, default, text in all_settings()]
    return "\n".join(["", "| Setting | Default | Meaning |", "|---|---|---|", *rows, ""])


def tables() -> str:
    lines = []
    for view in views():
        lines += [
            "",
            f"### {view.name}",
            "",
            view.description,
            "",
            "| Column | Meaning |",
            "|---|---|",
        ]
        lines += [
            f"| `{name}` | {text} |" for name, text in view.columns.items() if name != "is_current"
        ]
    return "\n".join([*lines, ""])


def columns() -> str:
    lines = []
    for schema in (REQUESTS, COURIERS, CUSTOMERS, DEPOTS, MATRIX):
        lines += ["", f"## {schema.name.title()}", "", "| Column | Also, for example | Meaning |"]
        lines.append("|---|---|---|")
        for name, own in schema.columns.items():
            needed = "Required. " * (Is.REQUIRED in own.flags)
            meaning = schema.model.columns[name].description
            lines.append(f"| `{name}` | {own.examples} | {needed}{meaning} |")
    return "\n".join([*lines, ""])


def pages() -> dict[Path, str]:
    written = (columns, settings, tables)
    parts = {Path(__file__).with_name(f"{part.__name__}.md"): part() for part in written}
    return {
        path: path.read_text("utf-8").split(MARK)[0] + MARK + part for path, part in parts.items()
    }


if __name__ == "__main__":
    for page, text in pages().items():
        page.write_text(text, "utf-8")
