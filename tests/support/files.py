"""Small input files, made on the spot."""

import io

import openpyxl


def workbook(change=None, **sheets):
    """`change` may work on the openpyxl workbook before it is saved."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(file)
    return file.getvalue()


def one_column(read, header, cells, **options):
    rows = "".join(f"{i}\t52\t4\t{cell}\n" for i, cell in enumerate(cells))
    return read(f"request_id\tlat\tlon\t{header}\n{rows}", **options)
