"""A layout's reading: proposed for the first file with a set of headers, and saved for the next.

What rvrp.toml sets holds for all layouts, and is not saved, so that it can be taken out again.
"""

import hashlib
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from rvrp.findings import Finding, RefusedError, Severity, refusal
from rvrp.tasks.ingestion import headers, quantities, unread_columns
from rvrp.tasks.ingestion.columns import Is, Kind, Schema
from rvrp.tasks.ingestion.context import Context
from rvrp.tasks.ingestion.reading.choices import Fate
from rvrp.tasks.ingestion.reading.numbers import split_units
from rvrp.tasks.ingestion.reading.table import Table
from rvrp.tasks.ingestion.reading.words import load_unit_of, plain
from rvrp.tasks.workspace import IngestSettings, decode, setting_line, write_whole

OPEN = "?"
_ABOUT = """\
# How rvrp reads {table} with these headers. Edit it and load the file again, or delete it for a
# new proposal. An empty choice is still open, and so is a column of "?". A column of "" is only
# carried along. A status is "routed", "not routed" or "done". rvrp.toml comes before this file.
"""


class Reading(BaseModel):
    model_config = ConfigDict(extra="forbid")

    date_order: Literal["", "day-first", "month-first"] = ""
    decimal: Literal["", ".", ","] = ""
    repeated_rows: Literal["", "sum", "last"] = ""
    hidden_rows: Literal["", "read", "skip"] = ""
    columns: dict[str, str] = {}  # by header
    units: dict[str, Literal["seconds", "minutes", "hours"]] = {}
    statuses: dict[str, dict[str, Fate]] = {}


@dataclass(eq=False)
class Layout:
    """A file's reading. `used` has the choices that made a difference to this file."""

    table: Table
    schema: Schema
    settings: IngestSettings
    path: Path | None
    saved: Reading
    is_new: bool
    columns: dict[str, str] = field(default_factory=dict)  # by header, those that are read
    used: dict[str, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    @property
    def headers(self) -> dict[str, str]:
        """By our name, its first header."""
        return {name: header for header, name in reversed(self.columns.items())}

    def choice(self, key: str) -> str:
        chosen: str = getattr(self.settings, key) or getattr(self.saved, key)
        return chosen

    def say(
        self,
        code: str,
        text: str,
        remedy: str = "",
        line: int | None = None,
        severity: Severity = "warning",
    ) -> None:
        file = "" if severity == "note" else self.table.name  # a note stands under the file's name
        self.findings.append(Finding(code, severity, text, file, line, remedy))

    def question(
        self, code: str, message: str, line: int | None, key: str, answers: Sequence[object]
    ) -> RefusedError:
        """Stop with a question, and the lines for `ingest.key` that answer it."""
        self.save()
        lines = "".join(f"\n  {setting_line(f'ingest.{key}', answer)}" for answer in answers)
        own = f", or for this layout alone in {self.path}" if self.path else ""
        remedy = f"Nothing was loaded. Answer in rvrp.toml with one of these lines{own}:{lines}"
        return refusal(code, message, self.table.name, line, remedy)

    def mapped(self, name: str, header: str) -> dict[str, str]:
        """The setting ingest.columns, with one more."""
        return self.settings.columns | {name: header}

    def save(self) -> None:
        if not self.path or (not self.is_new and _read(self.path) == self.saved):
            return
        import tomlkit

        text = _ABOUT.format(table=self.schema.name) if self.is_new else _text_of(self.path)
        document: Any = tomlkit.parse(text)
        for key, value in self.saved.model_dump().items():
            if isinstance(value, dict) and key in document:
                document[key].update({k: v for k, v in value.items() if document[key].get(k) != v})
            elif value != {}:
                document[key] = value
        write_whole(self.path, tomlkit.dumps(document))


def path_of(folder: Path, schema: Schema, table: Table) -> Path:
    digest = hashlib.sha256("\n".join(sorted(table.cells.columns)).encode()).hexdigest()
    return folder / f"{schema.name}-{digest[:8]}.toml"


def _text_of(path: Path) -> str:
    return decode(path.read_bytes(), str(path)).text


def _read(path: Path) -> Reading:
    remedy = "Mend it, or delete it for a new proposal."
    try:
        return Reading(**tomllib.loads(_text_of(path)))
    except tomllib.TOMLDecodeError as error:
        raise refusal("bad_reading", f"{error}.", str(path), remedy=remedy) from error
    except ValidationError as error:
        why = f"{'.'.join(map(str, error.errors()[0]['loc']))}: {error.errors()[0]['msg']}."
        raise refusal("bad_reading", why, str(path), remedy=remedy) from error


def open_layout(table: Table, schema: Schema, settings: IngestSettings, context: Context) -> Layout:
    """Take the saved reading, and propose what it and the settings leave open."""
    path = context.readings and path_of(context.readings, schema, table)
    is_new = not (path and path.exists())
    own = _read(path) if path and not is_new else Reading()
    layout = Layout(table, schema, settings, path, own, is_new, findings=list(table.findings))
    chosen, barred = _set_in_settings(layout)
    kept = _still_holding(layout, {*chosen.values(), *barred})
    decided = {h: name for h, name in (kept | chosen).items() if h in table.cells}
    proposal = headers.propose(table, schema, decided, barred, context)
    found = proposal.columns
    layout.columns = {h: _with_unit(layout, h, found[h]) for h in table.cells.columns if h in found}
    left = [h for h in table.cells.columns if h not in decided and h not in found]
    suspects = unread_columns.suspects(table, schema, left, set(layout.columns.values()))
    for header in table.cells.columns:
        is_in_doubt = header in suspects or headers.candidates(header, schema)
        unread = OPEN if is_in_doubt or not table.cells[header].count() else ""
        if header not in chosen and (header in found or own.columns.get(header, OPEN) == OPEN):
            own.columns[header] = layout.columns.get(header, unread)
        own.columns.setdefault(header, OPEN)
    _require_one_each(layout, [tied.header for tied in proposal.tie])
    for slip in proposal.slips:
        unread = setting_line("ingest.unread", [*settings.unread, slip.header])
        message = f"'{slip.header}' is taken for a slip of a letter, and read as {slip.name}."
        layout.say("header_slip", message, f"If it is not, set {unread}")
    for message, remedy in unread_columns.warnings(suspects, barred, settings):
        layout.say("unread_rule", message, remedy)
    return layout


def _set_in_settings(layout: Layout) -> tuple[dict[str, str], set[str]]:
    """By header, what rvrp.toml reads it as; and the columns of ours that it leaves unread."""
    settings, schema, every = layout.settings, layout.schema, layout.table.cells.columns
    barred = {name for name, header in settings.columns.items() if not header}
    unread = set(map(plain, [*settings.unread, *(n for n in barred if not schema.declared(n))]))
    chosen = {header: "" for header in every if plain(header) in unread}
    for name, wanted in settings.columns.items():
        same = [h for h in every if h == wanted] or [h for h in every if plain(h) == plain(wanted)]
        if wanted and same and (own := schema.declared(name)):
            name = (schema[name].kind is Kind.LOAD and quantities.named_by(name, own)) or name
            is_both = chosen.get(same[0], "").endswith(("lat", "lon"))
            chosen[same[0]] = f"{name[:-3]}coordinates" if is_both else name
    return chosen, barred


def _still_holding(layout: Layout, overruled: set[str]) -> dict[str, str]:
    kept = {}
    for header, name in layout.saved.columns.items():
        if name not in ("", OPEN) and not layout.schema.declared(name):
            why = f"'{header}' is to be read as {name}, which is no column of {layout.schema.name}."
            raise refusal("bad_reading", why, str(layout.path), remedy="Mend that line.")
        if name != OPEN and not (name and {name, layout.schema.declared(name)} & overruled):
            kept[header] = name
    return kept


def _with_unit(layout: Layout, header: str, name: str) -> str:
    """A load with no name is named by the unit in its header, or else in its cells."""
    family = name.removesuffix("_volume")
    if family not in quantities.FAMILIES or layout.schema[name].kind is not Kind.LOAD:
        return name
    if unit := load_unit_of(header):
        return quantities.name_of(family, unit)
    numbers, typed = split_units(layout.table.cells[header].drop_nulls())
    units = [u for u in map(load_unit_of, typed.drop_nulls().unique(maintain_order=True)) if u]
    unit = "kg" if "kg" in units else next(iter(units), "")
    bare = numbers.filter(typed.is_null() & numbers.str.contains("[1-9]"))
    if unit != "kg" and quantities.factor(unit, "kg") and len(bare):
        message = f"'{header}' has cells in {unit}. In what unit is '{bare[0]}'?"
        answers = [layout.mapped(f"{family}_{own}", header) for own in ("kg", unit)]
        raise layout.question("load_unit", message, None, "columns", answers)
    return quantities.name_of(family, unit) if unit else name


def _require_one_each(layout: Layout, tie: list[str]) -> None:
    for name in layout.columns.values():
        same = [header for header, own in layout.columns.items() if own == name]
        if len(same) > 1 and Is.SEVERAL not in layout.schema[name].flags:
            tie = tie or same
    if tie:
        name = next(layout.columns[header] for header in tie if header in layout.columns)
        layout.saved.columns.update(dict.fromkeys(tie, OPEN))
        message = f"which of {' and '.join(map(repr, tie))} is {name}?"
        answers = [layout.mapped(name, header) for header in tie]
        raise layout.question("which_column", message, None, "columns", answers)


def on_new_layout(layout: Layout, is_unattended: bool) -> None:
    """Say where a first reading is saved, and whether it looks like a change to an earlier one."""
    if not (layout.is_new and (path := layout.path)):
        return
    layout.say("new_layout", f"This reading is saved for such files in {path}", severity="note")

    def telling(reading: Reading) -> set[str]:
        return {
            h for h, name in reading.columns.items() if name != "date" and "served_" not in name
        }

    own, others = telling(layout.saved), sorted(path.parent.glob(f"{layout.schema.name}-*.toml"))
    earlier = [telling(_read(other)) for other in others if is_unattended]
    like = min(earlier, key=lambda other: len(own ^ other), default=own)
    if own != like and 2 * len(own & like) >= max(len(own), len(like)):
        new, gone = (", ".join(map(repr, sorted(h))) or "none" for h in (own - like, like - own))
        message = f"its layout has changed. New columns: {new}. Gone: {gone}."
        layout.say("changed_layout", message, f"Check its reading in {path}", severity="alarm")
