"""`rvrp demo`: the whole pipeline on a synthetic firm, as Prefect flow runs."""

import os
import shlex
import shutil
import sys
from pathlib import Path
from typing import Annotated

import typer

from rvrp.cli.output import show
from rvrp.cli.query import Format, print_answer
from rvrp.cli.running import prefect_server, run

_QUERIES = (
    "select date, requests, unserved, round(avoidable_minutes) as avoidable_minutes, "
    "round(same_courier_share, 2) as same_courier from daily_kpis order by date limit 5",
    "select courier_id, sequence, customer_id, service_start from schedule_stops "
    "order by date, courier_id, sequence limit 10",
    "select courier_id, trip, arrival, departure, load_after from schedule_reloads order by all",
    "select date, courier_id, round(expected_load) as expected_load, "
    "round(overload_probability, 3) as overload from schedule_routes order by date desc limit 4",
    "select courier_id, count(*) as customers from master_stops group by all order by all",
    "select customer_id, probability, nominal_service_minutes, worst_service_minutes "
    "from customer_estimates order by probability desc limit 10",
)


def demo(
    folder: Annotated[Path, typer.Argument(help="Where to put it.")] = Path("rvrp-demo"),
    days: Annotated[int, typer.Option(min=2, max=250, help="Unseen days to route.")] = 29,
) -> None:
    """Make sample data and run everything on it."""
    from rvrp.research.demo_data import write_sample
    from rvrp.tasks import Summary, prepare_map, report

    sample = write_sample(folder, days)
    first, last = sample.future_days[0], sample.future_days[-1]
    print(f"A synthetic courier firm is in {sample.root}.", flush=True)
    show(prepare_map(sample.root, sample.map) if sample.map else Summary(lines=sample.notes))
    with prefect_server(sample.root / ".rvrp" / "prefect"):
        files = [sample.history, sample.future]
        show(run("ingest", sample.root, files=files, couriers=sample.couriers))
        table = []
        for method in ("two-phase", "search"):  # the last one stays in force
            os.environ["RVRP_PLAN__METHOD"] = method
            show(run("plan", sample.root, start=first, end=sample.collections_day, fresh=True))
            routes = run("schedule", sample.root, date=first, to=last)
            table.append({"Method": method} | routes.table[0])
        print("\nOne more day, with small vans that reload, pick-ups and costs.", flush=True)
        show(run("ingest", sample.root, files=[sample.parcels], couriers=sample.vans))
        show(run("schedule", sample.root, date=sample.parcels_day))
        print("\nA last day, of collections whose size is known only at the door.", flush=True)
        show(run("ingest", sample.root, files=[sample.weighed, sample.collections]))
        show(run("schedule", sample.root, date=sample.collections_day))
    print(f"\nOn {days} days that neither plan had seen:")
    show(Summary(table=table))
    show(report(sample.root))
    print(f"\n{_command(folder, _QUERIES[0])}")
    print_answer(sample.root, _QUERIES[0], Format.TABLE)
    print(f"\nTo see and change the routes:\n{_program()} -w {shlex.quote(str(folder))} board")
    print("\nMore to try:")
    for query in _QUERIES[1:]:
        print(_command(folder, query))


def _command(folder: Path, query: str) -> str:
    return f"{_program()} -w {shlex.quote(str(folder))} sql {shlex.quote(query)}"


def _program() -> str:
    """How to call rvrp. After `make demo` it is in a virtual environment, off the path."""
    return "rvrp" if shutil.which("rvrp") else shlex.quote(os.path.relpath(sys.argv[0]))
