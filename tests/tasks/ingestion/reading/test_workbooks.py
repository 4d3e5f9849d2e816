"""What a spreadsheet shows and its file does not plainly hold."""

import io
from datetime import time, timedelta

import pytest
import xlsxwriter
import xlwt

from support.files import workbook
from support.findings import answers

HEADER = ["customer", "lat", "lon", "latest", "demand", "note"]
ROWS = [HEADER, ["a", 52, 4, time(12), 1], ["b", 52, 4, None, 2], ["c", 52, 4, None, 3]]


def written(rows, **options):
    """By the other common writer, which stores 0 for a formula unless it is given the result."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, options) as book:
        sheet, elapsed = book.add_worksheet(), book.add_format({"num_format": "[h]:mm:ss"})
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if isinstance(cell, tuple):
                    sheet.write_formula(number, column, cell[0], None, cell[1])
                elif isinstance(cell, timedelta):
                    sheet.write_number(number, column, cell / timedelta(1), elapsed)
                else:
                    sheet.write(number, column, cell)
    return file.getvalue()


@pytest.mark.parametrize("save", [lambda rows: workbook(Orders=rows), written])
def test_a_formula_with_no_result_rejects_its_row_if_its_column_is_read(read, save):
    rows = [
        ["a", 52, 4, "9:00", "=2*400"],
        ["=A2", 52, 4],
        *[[n, 52, 4, None, 1, "=1"] for n in "cd"],
    ]
    batch = read(save([HEADER, *rows]))
    assert batch.rejected["line"].to_list() == [2, 3]
    assert set(batch.rejected["code"]) == {"uncomputed"}


def test_computed_formulas_are_read_though_one_is_zero(read):
    rows = [HEADER, ["a", 52, 4, None, ("=2*400", 800)], ["b", 52, 4, None, ("=1-1", 0)]]
    assert read(written(rows)).accepted["demand"].to_list() == [800, 0]


def test_a_merged_cell_counts_for_each_of_its_rows_and_hidden_rows_are_counted(read):
    def change(book):
        book["R&D"].merge_cells("E3:E4")
        book["R&D"].row_dimensions[5].hidden = True

    batch = read(workbook(change, Notes=[["x"]], **{"R&D": [[], *([None, *r] for r in ROWS)]}))
    assert batch.accepted["latest"].to_list() == [720, 720, None]
    assert (batch.warnings[0].code, batch.warnings[0].line) == ("hidden_rows", 5)
    (answer,) = answers(batch.warnings[0])
    shown = read(workbook(change, **{"R&D": [[], *([None, *r] for r in ROWS)]}), **answer)
    assert shown.accepted["customer_id"].to_list() == ["a", "b"]


def test_the_same_in_an_old_workbook(read):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Orders", cell_overwrite_ok=True)
    for number, row in enumerate(ROWS):
        for column, cell in enumerate(row):
            sheet.write(number, column, None if cell is None else str(cell))
    sheet.write_merge(1, 2, 3, 3, "12:00")
    sheet.row(3).hidden = True
    book.save(file)
    batch = read(file.getvalue())
    assert batch.accepted["latest"].to_list() == [720, 720, None]
    assert (batch.warnings[0].code, batch.warnings[0].line) == ("hidden_rows", 4)


def test_a_merged_load_is_added_once(read):
    rows = [["order", "lat", "lon", "demand", "item"], [1, 52, 4, 30, "x"], [None] * 4 + ["y"]]

    def change(book):
        for column in "ABCD":
            book["Orders"].merge_cells(f"{column}2:{column}3")

    batch = read(workbook(change, Orders=rows), repeated_rows="sum")
    assert batch.accepted["demand", "extra"].rows() == [(30, '{"item":"x | y"}')]


@pytest.mark.parametrize("from_1904", [False, True])
def test_durations_load_under_either_date_system(read, from_1904):
    rows = [["lat", "lon", "latest", "duration"], [52, 4, timedelta(1), timedelta(seconds=270)]]
    batch = read(written(rows, date_1904=from_1904))
    assert batch.accepted["latest", "service_minutes"].rows() == [(1440, 4.5)]
