"""Which of a file's headers is read as which of our columns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from rvrp import InputError
from rvrp.geo.addresses.columns import address_headers
from rvrp.tasks.ingestion import quantities, rule_columns
from rvrp.tasks.ingestion.plausibility import IngestContext
from rvrp.tasks.ingestion.reading.columns import Column, HeaderFinder, Kind, lacking, plain
from rvrp.tasks.ingestion.reading.pairs import split_places
from rvrp.tasks.ingestion.reading.table import Table
from rvrp.tasks.ingestion.reading.values import read_lists
from rvrp.tasks.ingestion.reading.words import meanings_of
from rvrp.tasks.ingestion.schemas import COLUMN_NAMES, REQUESTS, Layout
from rvrp.tasks.workspace import IngestSettings

_SAMPLE = 200
_OF_TIME = {"time", "window", "hours", "min", "unit", "open", "close", "complete"}
_A_TIME = r"(?i)\d[:.hu]\d\d|\d ?(am|pm|h|uhr|uur)\b|^\d{1,4} ?- ?\d{1,4}$"
# In Circuit's and Onfleet's files, Driver is a pin. Elsewhere it may as well be a result.
_BESIDE_A_PINNED_DRIVER = {"timeatstop", "completeafter", "completebefore", "recipientname"}


@dataclass
class Headers:
    """`guessed` are the optional columns known only by their words. They never cost a row.
    `further` are those of rule_columns.py, and `on_trial` the ones that the user did not map."""

    of: dict[str, str]
    guessed: set[str]
    only_updates: bool = False  # the file gives order numbers and no places
    why_unread: dict[str, str] = field(default_factory=dict)  # by header
    further: set[str] = field(default_factory=set)
    on_trial: set[str] = field(default_factory=set)
    passed_over: dict[str, str] = field(default_factory=dict)  # by header, the further column
    address: dict[str, str] = field(default_factory=dict)  # by part; they stay among the others too

    @property
    def has_break_without_length(self) -> bool:
        """Then Break start and Break end are the break itself, as in Routific's files."""
        return "break_minutes" not in self.of and self.guessed >= {"break_earliest", "break_latest"}

    def is_sure_of(self, name: str) -> bool:
        return name in self.of and name not in self.guessed

    def give_up(self, name: str, why: str = "") -> None:
        header = self.of.pop(name)
        if name in self.further:
            self.passed_over[header] = name
        for names in (self.guessed, self.further, self.on_trial):
            names.discard(name)
        if why:
            self.why_unread[header] = why

    def pass_over(self, name: str, header: str, why: str) -> None:
        self.passed_over[header], self.why_unread[header] = name, why

    def rename(self, name: str, to: str) -> None:
        self.of[to] = self.of.pop(name)
        for names in (self.further, self.on_trial):
            if name in names:
                names.symmetric_difference_update({name, to})


def to_be_read(table: Table, settings: IngestSettings) -> list[str]:
    """The headers that the settings do not rule out."""
    theirs = [k for k, header in settings.columns.items() if not header and k not in COLUMN_NAMES]
    unread = set(map(plain, settings.unread + theirs)) - set(map(plain, settings.columns.values()))
    return [header for header in table.cells.columns if plain(header) not in unread]


def sample_of(table: Table, header: str) -> pl.Series:
    return table.cells[header].drop_nulls().head(_SAMPLE)


def choose_headers(
    table: Table,
    layout: Layout,
    settings: IngestSettings,
    context: IngestContext,
    *,
    guess: bool,
    left_out: Mapping[str, str],
) -> Headers:
    """`left_out` are headers of further columns that are not to be read, each with the reason."""
    if table.cells.is_empty():
        raise InputError(f"{table.name} has a header but no rows. Export it again.")
    columns = {c.name: c for c in layout.headed if c.required or settings.columns.get(c.name) != ""}
    finder, names = HeaderFinder([*columns.values()], settings.columns), to_be_read(table, settings)
    empty = {header for header in names if not table.cells[header].count()}
    headers = _further_headers(names, empty, layout, settings, left_out)
    # A lone Capacity (kg) is our own column with a note. Beside Capacity (m3) it is one of two.
    main = "demand" if layout.kind == REQUESTS.kind else "capacity"
    kinds = [headers.of[name] for name in quantities.named_among(headers.of, main).values()]
    open_to_all = [
        h for h in names if h not in kinds or (len(kinds) == 1 and not _is_mapped(h, settings))
    ]
    if vehicle := headers.of.get("vehicle"):  # it names the courier only if nothing else does
        others = [header for header in open_to_all if header != vehicle]
        if "courier_id" in finder.by_name(table.name, others, empty) and not _is_mapped(
            vehicle, settings
        ):
            open_to_all = others
    named = finder.by_name(table.name, open_to_all, empty)
    for name in [name for name, header in headers.of.items() if header in named.values()]:
        headers.give_up(name)
    taken = {*empty, *named.values(), *headers.of.values(), *headers.passed_over}
    filled = {name: header for name, header in headers.of.items() if header not in empty}
    chosen = (
        quantities.main_among(filled, layout) if main in columns.keys() - named.keys() else None
    )
    free = [h for h in names if h not in taken and guess and not _is_mapped(h, settings)]
    settled = _settled(named, layout) | (
        {main} if chosen and quantities.is_weight(chosen) else set()
    )
    worded = finder.by_words(table.name, free, settled)
    headers.of |= named | worded
    headers.guessed = {name for name in worded if not columns[name].required}
    if chosen and main not in worded:
        headers.rename(chosen, main)
    for name in sorted(headers.guessed):
        if (why := _doubt(table, columns[name], worded[name], layout, context)) is not None:
            headers.give_up(name, why)
    _settle_span(headers, layout, worded)
    _settle_place(headers, layout, table, settings)
    if settings.columns.get("pickup") != "" and (chosen := quantities.main_pickup(headers.of)):
        headers.rename(chosen, "pickup")
    order = [*columns, *sorted(headers.further)]
    headers.of = {name: headers.of[name] for name in order if name in headers.of}
    if context.placer:
        others = [header for header in names if header not in headers.of.values()]
        filled_ones = [header for header in others if header not in empty]
        headers.address = address_headers(filled_ones, layout.kind, settings.columns)
        if not headers.address and "request_id" not in headers.of:  # so that the rows say why
            headers.address = address_headers(others, layout.kind, settings.columns)
    _require_enough(headers, layout, table)
    return headers


def _further_headers(
    names: list[str],
    empty: set[str],
    layout: Layout,
    settings: IngestSettings,
    left_out: Mapping[str, str],
) -> Headers:
    headers = Headers({}, set())
    for name, header in rule_columns.candidates(names, layout, settings.columns):
        is_mapped = _is_mapped(header, settings)
        if name in headers.of:
            headers.pass_over(name, header, f"'{headers.of[name]}' is read as {name}")
        elif not is_mapped and (header in left_out or quantities.names_another_thing(name)):
            why = left_out.get(header)
            headers.pass_over(name if why else "", header, why or "its name is not that of a load")
        elif (
            header not in empty
            or not quantities.is_named_load(name, layout)
            or _may_update(names, layout, settings)
        ):
            headers.of[name] = header
            headers.further.add(name)
            headers.on_trial.update([name] * (not is_mapped))
    return headers


def _may_update(names: list[str], layout: Layout, settings: IngestSettings) -> bool:
    """Then an empty column empties what is stored."""
    places = [c for c in layout.headed if c.kind in (Kind.DEGREES, Kind.PLACE)]
    finders = (HeaderFinder([column], settings.columns) for column in places)
    return not any(finder.scores({0: [names]})[0] for finder in finders)


def found_by_header(table: Table, layout: Layout, settings: IngestSettings) -> dict[str, str]:
    """Without a look at the cells. Where several headers fit a column, it takes the first."""
    names, found = to_be_read(table, settings), {}
    for column in layout.headed:
        finder = HeaderFinder([column], settings.columns)
        fits = [h for h in names if finder.by_name(table.name, [h], ())]
        fits += [h for h in names if column.fit(h) == 0 or (column.required and column.fit(h))]
        if fits:
            found[column.name] = fits[0]
    return found


def _is_mapped(header: str, settings: IngestSettings) -> bool:
    return plain(header) in map(plain, settings.columns.values())


def _settled(named: dict[str, str], layout: Layout) -> set[str]:
    """With a window in one cell there is no need for its ends, nor the other way round."""
    settled = set(named)
    if layout.span_name in settled:
        settled.update(layout.span)
    elif settled.intersection(layout.span):
        settled.add(layout.span_name)
    return settled


def _doubt(
    table: Table, column: Column, header: str, layout: Layout, context: IngestContext
) -> str | None:
    """Why the cells or the fleet speak against a guess. Empty if that is not worth a word."""
    cells, is_weak = sample_of(table, header), bool(column.fit(header))
    if column.kind in (Kind.TIME, Kind.SPAN):
        return None if _may_be_times(cells, header, is_weak) else ""
    if column.name == "request_id" and is_weak:
        return None if cells.str.contains(r"\d").all() else ""
    if column.name == "pinned_to":
        if is_weak and _BESIDE_A_PINNED_DRIVER.isdisjoint(map(plain, table.cells.columns)):
            return "it could also be served_by"
        if cells.str.contains(r"(?i)^(yes|no|true|false)$").all():
            return "it holds no names"
        if context.couriers and not table.cells[header].is_in(context.couriers).any():
            return f"it names no courier of the fleet, but '{cells[0]}'"
    if column.name == "skills" and is_weak and layout.kind == REQUESTS.kind:
        words = read_lists(cells.str.to_lowercase()).explode()
        return None if words.is_in(context.skills).any() else "it names no courier's skill"
    return None


def _may_be_times(cells: pl.Series, header: str, is_weak: bool) -> bool:
    """Bare numbers need a header that speaks of time, and noughts and ones are never times."""
    meanings = meanings_of(header)
    if cells.str.contains(r"^\d+$").all():
        return bool(meanings & _OF_TIME) and not cells.is_in(["0", "1"]).all()
    return not is_weak or 2 * cells.str.contains(_A_TIME).sum() >= len(cells)


def _settle_span(headers: Headers, layout: Layout, worded: dict[str, str]) -> None:
    if (both := layout.span_name) in worded.keys() & headers.of:
        ends = [end for end in layout.span if end in headers.of]
        for name in [both] if len(ends) == len(layout.span) else ends:
            headers.give_up(name)
        if layout.kind != REQUESTS.kind:  # a shift is no option
            headers.guessed.discard(both)


def _settle_place(headers: Headers, layout: Layout, table: Table, settings: IngestSettings) -> None:
    ends = [headers.of[end] for end in layout.place if end in headers.of]
    if len(set(ends)) < len(ends):
        headers.of["coordinates"] = ends[0]
    elif "coordinates" in headers.of:
        cells = sample_of(table, headers.of["coordinates"])
        is_meant = "coordinates" in settings.columns or split_places(cells)["lat"].count() > 0
        if len(ends) == len(layout.place) or not is_meant:
            headers.give_up("coordinates")
    if "coordinates" in headers.of:
        headers.guessed.discard("coordinates")
        for end in headers.of.keys() & set(layout.place):
            headers.give_up(end)


def _require_enough(headers: Headers, layout: Layout, table: Table) -> None:
    has = set(headers.of)
    for both, ends in layout.pairs.items():
        has.update(ends if both in has else ())
    missing = [c.name for c in layout.columns if c.required and c.name not in has]
    if layout.kind == REQUESTS.kind and has.isdisjoint(layout.place):
        missing += [] if "lat" in missing or "customer_id" in has else ["customer_id"]
        if "request_id" in has and set(missing) - {"date"}:
            missing, headers.only_updates = [name for name in missing if name == "date"], True
    if headers.address and has.isdisjoint(layout.place):
        missing = [name for name in missing if name not in layout.place]
    if missing == ["date"] and not has.isdisjoint(layout.span):
        missing = []  # the windows may be whole timestamps
    if missing:
        raise lacking(table.name, table.cells.columns, missing)
