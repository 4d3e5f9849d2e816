"""A file's rows as values, each accepted or with the reason why it is not."""

from dataclasses import dataclass, field

import polars as pl

from rvrp.findings import Severity, refusal
from rvrp.tasks.ingestion.columns import Is
from rvrp.tasks.ingestion.layouts import Layout
from rvrp.tasks.workspace import setting_line

IS_GOOD = pl.col("reason").is_null()
Where = pl.Expr | pl.Series


@dataclass(eq=False)
class Batch:
    """The rows of a file, under our columns and with `extra` and `line`.

    One that is not accepted has a `code`, a `reason` and the `column` at fault. One that
    `is_marked` is sound, but not to be routed.
    A row that rvrp makes out of another, such as its pick-up, has that one's line with a minus.
    """

    layout: Layout
    rows: pl.DataFrame
    text: pl.DataFrame  # our columns as they were read, while `rows` has a row for each
    headers: dict[str, str]  # by our name, the header that it came from
    only_updates: bool  # the file gives order numbers and no places
    copies: list[int]  # the lines that repeat an earlier one exactly
    main_kind: str = ""
    matches: list[pl.DataFrame] = field(default_factory=list)  # of the addresses looked up
    tally: str = ""  # what it changed, in words

    @property
    def accepted(self) -> pl.DataFrame:
        return self.rows.filter(IS_GOOD)

    @property
    def bad(self) -> pl.DataFrame:
        return self.rows.filter(~IS_GOOD, ~pl.col("is_marked"))

    @property
    def marked(self) -> pl.DataFrame:
        return self.rows.filter("is_marked")

    @property
    def rejected(self) -> pl.DataFrame:
        """The bad and the marked rows, each line once."""
        rows = self.rows.filter(~IS_GOOD).sort("line", descending=True)
        return rows.with_columns(pl.col("line").abs()).unique("line", keep="first").sort("line")

    def reject(self, where: Where, code: str, reason: pl.Expr | str, column: str = "") -> None:
        where = self.rows.select(where.fill_null(False) & ~pl.col("is_marked")).to_series()
        if where.any():
            reason = pl.lit(reason) if isinstance(reason, str) else reason
            both = pl.concat_str("reason", reason, separator="; ", ignore_nulls=True)
            self.rows = self.rows.with_columns(
                pl.col("code").fill_null(pl.when(where).then(pl.lit(code))),
                pl.col("column").fill_null(pl.when(where).then(pl.lit(column))),
                reason=pl.when(where).then(both).otherwise("reason"),
            )

    def reject_cells(self, name: str, where: Where, code: str, rule: str) -> None:
        cells = pl.lit(self.text.get_column(name, default=None), pl.String).fill_null("")
        self.reject(where, code, f"{name} is '" + cells.str.slice(0, 60) + f"', but {rule}", name)

    def say(
        self,
        rows: pl.DataFrame,
        code: str,
        text: str,
        remedy: str = "",
        severity: Severity = "warning",
    ) -> None:
        """Add a finding at the first of these rows, if there is any, and count the others."""
        if rows.height:
            more = f" ({rows.height:,} such rows)" if rows.height > 1 else ""
            self.layout.say(code, f"{text}{more}.", remedy, abs(rows["line"][0]), severity)

    def require_mostly_good(self) -> None:
        layout, rows = self.layout, self.layout.table.cells.height - len(self.copies)
        bad = self.rejected.filter(~pl.col("is_marked"))
        share = layout.settings.max_rejected_share if layout.schema.may_reject_rows else 0
        if (count := (bad["code"] != "replaced").sum()) <= share * rows and count < max(rows, 1):
            return
        (line, code, why), *others = bad["line", "code", "reason"][:2].rows()
        why += "".join(f". Line {at}: {reason}" for at, _, reason in others)
        name, remedy = bad["column"].mode().sort()[0], "Correct the file, and load it again."
        is_optional = name in self.headers and Is.REQUIRED not in layout.schema[name].flags
        if is_optional and 2 * (bad["column"] == name).sum() > self.text[name].count():
            unread = setting_line("ingest.unread", [*layout.settings.unread, self.headers[name]])
            remedy = f"Correct the file or, if that column means something else, set {unread}"
        message = f"{why}. Nothing was loaded, since {count:,} of its {rows:,} rows are bad."
        raise refusal(code, message, layout.table.name, line, remedy)
