"""A master plan's rounds, as a sheet for each courier and as a table."""

import io
from pathlib import Path

import polars as pl

from rvrp import InputError, MissingError
from rvrp.sql import snapshot
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion.reading.words import CONTACT
from rvrp.tasks.planning.stored_plans import plan_named
from rvrp.tasks.publishing import written_files
from rvrp.tasks.publishing.sheets import name_in_files
from rvrp.tasks.publishing.spreadsheets import write_csv, write_excel
from rvrp.tasks.publishing.templates import templates_in
from rvrp.tasks.workspace import Summary, Workspace, counted, write_whole

_FORMATS = ("sheets", "csv", "xlsx", "parquet")


def read_rounds(warehouse: Warehouse, plan_id: int) -> pl.DataFrame:
    return warehouse.frame("publishing/rounds.sql", plan_id=plan_id).with_columns(
        pl.col(CONTACT).fill_null("")
    )


def export_rounds(
    workspace: Workspace, plan_id: int | None, form: str, out: Path | None
) -> Summary:
    """Write the rounds. `out` is a folder for sheets, which get the CSV table beside them."""
    if form not in _FORMATS:
        raise InputError(f"A plan has no format {form}. Choose {', '.join(_FORMATS)}.")
    with snapshot.reading(workspace.snapshot) as warehouse:
        plan = plan_named(warehouse, plan_id)
        table = read_rounds(warehouse, plan.id)
        state = warehouse.row("from internal.plan_states where plan_id = $id", id=plan.id)
    if table.is_empty():
        raise MissingError(f"Plan {plan.id} was made by {plan.method}, and has no rounds.")
    folder, content = workspace.reports / "rounds", io.BytesIO()
    if form == "xlsx":
        write_excel({"Rounds": table}, content)
    elif form == "parquet":
        table.write_parquet(content)
    else:
        write_csv(table, content)
    target = out or (folder if form == "sheets" else folder / f"plan-{plan.id}.{form}")
    files: dict[Path, str | bytes] = {target: content.getvalue()}
    rounds = table.partition_by("courier_id", as_dict=True)
    if form == "sheets":
        template = templates_in(Path(__file__).parent).get_template("round.html")
        files = {target / f"plan-{plan.id}.csv": content.getvalue()} | {
            target / f"plan-{plan.id}-{name_in_files(name, set(table['courier_id']))}.html": (
                template.render(courier=name, rows=rows.to_dicts(), plan=plan, **state)
            )
            for (name,), rows in rounds.items()
        }
        for path in written_files.ever_written(workspace):  # of a courier who has lost its round
            if path.parent == target.resolve() and path.match(f"plan-{plan.id}-*.html"):
                path.unlink(missing_ok=True)
    for path, text in files.items():
        write_whole(path, text)
    written_files.record(workspace, written_files.Export(form, out=target, plan=plan.id), [*files])
    return Summary(lines=[f"Wrote {counted(len(rounds), 'round')} of plan {plan.id} to {target}"])
