"""The commands put together, and errors turned into messages and exit codes.

Commands import what they need when they run, so that --help and `rvrp sql` stay quick.
"""

import gc
import io
import logging
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from rvrp import RvrpError, TransientError
from rvrp.cli import (
    board,
    corrections,
    demo,
    edits,
    exports,
    maps,
    nights,
    pipeline,
    query,
    research,
    rounds,
)

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    demo.demo,
    pipeline.init,
    maps.map,
    pipeline.ingest,
    maps.locate,
    pipeline.plan,
    rounds.adopt,
    rounds.assign,
    pipeline.schedule,
    edits.move,
    edits.absent,
    pipeline.backtest,
    corrections.cancel,
    corrections.undo,
    corrections.forget,
    query.sql,
    query.status,
    board.board,
    exports.report,
    exports.export,
    nights.nightly,
    nights.serve,
    nights.trigger,
    nights.batch,
    research.solve,
    research.study,
):
    # South and west are negative, and would be taken for options.
    app.command(context_settings={"ignore_unknown_options": command is maps.locate})(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"rvrp {version('rvrp')}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    workspace: Annotated[
        Path,
        typer.Option("--workspace", "-w", envvar="RVRP_WORKSPACE", help="The operation's folder."),
    ] = Path(),
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Familiar routes, learnt from your delivery history. Start with: rvrp demo"""
    context.obj = workspace


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(record.getMessage(), file=sys.stderr)  # the current stderr, which progress bars wrap


def _run_command() -> None:
    try:
        app(prog_name="rvrp")
    except OSError as error:
        if error.filename is None:  # it may have been the output, which then fails again
            print()
        raise
    finally:
        _flush_output()


def _flush_output() -> None:
    try:
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exit would try again
        raise OSError(error.errno, error.strerror, "standard output") from error


def main() -> None:
    log = logging.getLogger("rvrp")
    log.handlers, log.propagate = [_Warnings()], False
    log.setLevel(logging.INFO)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name outside the locale's alphabet
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _run_command()
    except RvrpError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_code)
    except BrokenPipeError:
        pass
    except OSError as error:
        print(
            f"Error: {error}. Check the path, its permissions and the free space.", file=sys.stderr
        )
        sys.exit(TransientError.exit_code)


def program() -> None:
    """`main` as a process of its own. Collecting garbage among the libraries' objects, while they
    load and at the exit, slows a short command."""
    gc.set_threshold(10_000)
    try:
        main()
    finally:
        gc.freeze()
