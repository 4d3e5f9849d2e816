"""From a table under known headers to rows of values, each with its faults."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import polars as pl

from rvrp.geo.addresses.columns import composed
from rvrp.tasks.ingestion import row_faults, rule_columns, time_windows
from rvrp.tasks.ingestion.ambiguous_headers import other_meaning
from rvrp.tasks.ingestion.cells import our_cells, place_as_customer, with_pairs_split
from rvrp.tasks.ingestion.geocode_rows import (
    Placed,
    instead_of_coordinates,
    lacks_place,
    with_places,
)
from rvrp.tasks.ingestion.headers import Headers
from rvrp.tasks.ingestion.order_items import with_blanks_from_above
from rvrp.tasks.ingestion.plausibility import IngestContext, misplaced
from rvrp.tasks.ingestion.reading.columns import Kind, lacking
from rvrp.tasks.ingestion.reading.moments import Clock
from rvrp.tasks.ingestion.reading.table import Table
from rvrp.tasks.ingestion.reading.values import DoubtError, ValueReader, dates_in
from rvrp.tasks.ingestion.reading.words import meanings_of
from rvrp.tasks.ingestion.schemas import REQUESTS, Layout
from rvrp.tasks.workspace import IngestSettings, counted

# Columns whose rules involve each other.
_TOGETHER = (
    ("earliest", "latest", "window"),
    ("break_minutes", "break_earliest", "break_latest"),
)


class OtherMeaningError(Exception):
    """Further columns that are not ours after all. The file is to be read again without them."""

    def __init__(self, reasons: dict[str, str]) -> None:
        super().__init__(reasons)
        self.reasons = reasons  # by header


@dataclass(eq=False)
class RowReader:
    """Gives up a guess that the cells do not bear out, and leaves a guess's bad cells empty."""

    table: Table
    layout: Layout
    headers: Headers
    settings: IngestSettings
    context: IngestContext
    day: date | None
    clock: Clock | None
    warnings: list[str] = field(default_factory=list)
    placed: Placed | None = None

    def read(self) -> pl.DataFrame:
        """With `row`, `line` and `reason`, which is null for a good row."""
        if self.headers.address and self.headers.only_updates:  # spares most files a second reading
            self._settle_updates(self._cells().select("request_id"))
        rows, found = self._read_cells(self._cells())
        if self._settle_updates(rows):
            return self.read()
        if "customer_id" in self.headers.guessed and _is_in_many_places(rows):
            self.headers.give_up("customer_id", "it is the same for many places")
            return self.read()
        blamed = {name: self._faults_of(name, found) for name in sorted(self.headers.guessed)}
        if blamed := {name: own for name, own in blamed.items() if own.height}:
            spared = {name: own for name, own in blamed.items() if self._is_kept(name, own)}
            cells = self._cells()
            if not self.headers.only_updates:  # where an empty cell would erase a known value
                cells = cells.with_columns(self._blanked(cells[n], f) for n, f in spared.items())
            rows, found = self._read_cells(cells)
        self._try_further(rows, found)
        reasons = found.group_by("row").agg(pl.col("reason").sort().str.join("; "))
        rows = rows.with_row_index("row").join(reasons, on="row", how="left", maintain_order="left")
        self.warnings += self.placed.warnings if self.placed else []
        return rows.with_columns(line=self.table.lines)

    def _settle_updates(self, rows: pl.DataFrame) -> bool:
        """Order numbers with addresses are whole orders, unless most came with coordinates."""
        headers, placer = self.headers, self.context.placer
        if placer and headers.address and headers.only_updates and not placer.mostly_updates(rows):
            headers.only_updates = False
            return True
        return False

    def _cells(self) -> pl.DataFrame:
        return our_cells(self.table, self.layout, self.headers.of)

    @cached_property
    def _addresses(self) -> pl.Series:
        return composed(self.table.cells, self.headers.address)

    def _try_further(self, rows: pl.DataFrame, found: pl.DataFrame) -> None:
        """Their bad cells cost their rows, but never the file."""
        if not self.headers.on_trial:
            return
        cells = self._cells()
        share = self.settings.max_rejected_share * self.layout.may_reject_rows
        is_refused = found["row"].n_unique() > min(share * rows.height, rows.height - 1)
        found = found.with_columns(line=self.table.lines.gather(found["row"])).sort("row", "reason")
        own = {
            name: found.filter(column=name).unique("row", keep="first", maintain_order=True)
            for name in sorted(self.headers.on_trial)
        }
        reasons = {
            name: why
            for name, bad in own.items()
            if (why := other_meaning(name, cells[name], rows, bad, self.context))
        }
        worst = max(own, key=lambda name: own[name].height)
        if is_refused and not reasons and own[worst].height:
            reasons[worst] = f"in line {own[worst]['line'][0]}, {own[worst]['reason'][0]}"
        if reasons:
            raise self._other_meaning(reasons)

    def _other_meaning(self, reasons: dict[str, str]) -> OtherMeaningError:
        return OtherMeaningError(
            {
                self.headers.of[other]: why
                for name, why in reasons.items()
                for other in self.headers.on_trial.intersection(rule_columns.goes_with(name))
            }
        )

    def _faults_of(self, name: str, found: pl.DataFrame) -> pl.DataFrame:
        """Those of a guessed column, and those that it may have caused in another."""
        group = next((names for names in _TOGETHER if name in names), (name,))
        is_shared = pl.col("reason").str.contains("should not be before|should fit between")
        is_own = pl.col("column").is_in(group if name == "window" else [name])
        own = found.filter(is_own | (is_shared & pl.col("column").is_in(group)))
        own = own.filter(self.table.cells[self.headers.of[name]].gather(own["row"]).is_not_null())
        return own.sort("row", "reason").unique("row", keep="first", maintain_order=True)

    def _is_kept(self, name: str, own: pl.DataFrame) -> bool:
        if 2 * own.height <= self.table.cells[self.headers.of[name]].count():
            return True
        why = f"in line {self.table.lines[own['row'][0]]}, {own['reason'][0]}"
        is_weak = self.layout.wordings[name].rank(meanings_of(self.headers.of[name]))
        self.headers.give_up(name, "" if is_weak else why)
        return False

    def _blanked(self, cells: pl.Series, own: pl.DataFrame) -> pl.Series:
        self.warnings.append(
            f"line {self.table.lines[own['row'][0]]}: {own['reason'][0]}. Read as empty: "
            f"{counted(own.height, 'such cell')} of '{self.headers.of[cells.name]}'."
        )
        return cells.clone().scatter(own["row"], None)

    def _read_cells(self, cells: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
        try:
            return self._values_and_faults(cells)
        except DoubtError as doubt:
            if doubt.column in self.headers.on_trial:
                raise self._other_meaning({doubt.column: doubt.remedy.rstrip(".")}) from None
            if doubt.column not in self.headers.guessed:
                raise
            self.headers.give_up(doubt.column, doubt.remedy.rstrip("."))
            return self._read_cells(cells.with_columns(pl.lit(None, pl.String).alias(doubt.column)))

    def _values_and_faults(self, cells: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
        layout, names = self.layout, dict(self.headers.of)
        if "window" in names:
            cells = time_windows.with_first_apart(cells)
        text = with_pairs_split(cells, layout, names, self.settings)
        if layout.span_name in names:
            names = dict.fromkeys(layout.span, names[layout.span_name]) | names
        needed = {c.name for c in layout.columns if c.required and not c.may_be_empty}
        if self.headers.address and lacks_place(text, layout).any():
            text = text.with_columns(self._addresses)
        if is_requests := layout.kind == REQUESTS.kind:
            text, needed = self._completed(text, names), self._needed(needed)
        reader = ValueReader(self.table, names, self.settings, self.clock)
        rows = reader.read(text, [c for c in layout.columns if c.kind is not Kind.SPAN])
        if self.headers.has_break_without_length:
            length = (pl.col("break_latest") - pl.col("break_earliest")) % 1440
            rows = rows.with_columns(break_minutes=length)
            text = text.with_columns(break_minutes=rows["break_minutes"].cast(pl.String))
        if "address" in text and self.context.placer:
            self.placed = self.context.placer.place(
                text, rows, layout, self.headers, self.table.lines
            )
            text, rows = with_places(text, rows, self.placed, layout, self.headers)
        missing = row_faults.missing(text, layout, needed)
        found = [
            row_faults.listed(self.table.damage),
            *row_faults.unreadable(text, rows, layout),
            *(instead_of_coordinates(missing, self.placed) if self.placed else missing),
            *row_faults.broken_rules(text, rows, layout),
        ]
        if is_requests:
            rows = rows.with_columns(pl.col("latest").replace(0.0, 1440.0))  # due by midnight
            far = misplaced(rows, self.context, self.settings.max_km_from_depot)
            found += row_faults.of_windows(text, rows, reader, self.context.has_night_shift)
            found.append(row_faults.listed(far))
            rows, of_further = time_windows.read_trips_and_loads(
                text, rows, reader, self.context.has_night_shift
            )
            found += of_further
        if "ready_at" in rows:  # what was ready on an earlier day is ready all day
            is_past = (reader.days_after(text["ready_at"], rows["date"]) < 0).fill_null(False)
            text, rows = (t.with_columns(t["ready_at"].set(is_past, None)) for t in (text, rows))
            is_night = self.context.has_night_shift
            found += row_faults.of_other_days(text, rows, reader, is_night, ["ready_at"])
        if "end_lat" in rows:
            found += row_faults.of_half_an_end(text)
        return rows, pl.concat(found)

    def _needed(self, required: set[str]) -> set[str]:
        if self.headers.only_updates:
            return {"date", "request_id"}
        is_named = self.headers.is_sure_of("customer_id")
        return (
            required | {"date"} | ({"customer_id"} if is_named or "lat" not in required else set())
        )

    def _completed(self, text: pl.DataFrame, names: dict[str, str]) -> pl.DataFrame:
        """With a date and a customer, where the file has no column for them."""
        if "date" not in names:
            text = text.with_columns(date=self._dates(text))
            names["date"] = names.get("earliest") or names.get("latest", "")
        if self.settings.repeated_rows == "sum":
            text = with_blanks_from_above(text)
        if self.headers.is_sure_of("customer_id") or self.headers.only_updates:
            return text
        return text.with_columns(text["customer_id"].fill_null(place_as_customer(text)))

    def _dates(self, text: pl.DataFrame) -> pl.Series | pl.Expr:
        """Those of the windows' timestamps, unless a day is given. If they are all one, it holds
        for the rows with no window too."""
        is_guessed = not self.headers.guessed.isdisjoint(self.layout.span)
        if not self.day or (is_guessed and not self.context.is_day_given):
            starts, ends = (dates_in(text[name], self.clock) for name in self.layout.span)
            if days := (dates := starts.fill_null(ends)).drop_nulls().unique().to_list():
                return dates.fill_null(days[0]) if len(days) == 1 else dates
        if not self.day:
            raise lacking(self.table.name, self.table.cells.columns, ["date"])
        return pl.lit(str(self.day))


def _is_in_many_places(rows: pl.DataFrame) -> bool:
    """As is the Store that the goods come from."""
    places = rows.select("customer_id", pl.col("lat", "lon").round(2)).unique()
    return places.height >= 2 * places["customer_id"].n_unique() and places.height > 2
