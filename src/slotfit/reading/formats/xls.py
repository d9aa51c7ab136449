"""The sheets of Excel's binary workbooks: XLS, and XLSB."""

import io
from functools import partial
from typing import Any

import polars as pl

from slotfit.reading.formats.sheet_cells import Cells, SheetLayout, Worksheet
from slotfit.reading.formats.shown import format_kind, shown
from slotfit.reading.options import Reading

ERRORS_ARE_LOST = (
    "in this format, errors such as #N/A look like empty cells, and hidden rows like any others;"
    " save as XLSX to be sure"
)


def xls_sheets(data: bytes) -> list[Worksheet]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
            logfile=io.StringIO(),
        )
    except Exception as error:  # xlrd may raise anything for a damaged file.
        raise ValueError from error
    codes = {number: each.format_str for number, each in book.format_map.items()}
    kinds = [format_kind(style.format_key, codes.get(style.format_key)) for style in book.xf_list]

    def cells(sheet: Any, layout: SheetLayout) -> Cells:
        layout.merges += [(range(*block[:2]), range(*block[2:])) for block in sheet.merged_cells]
        layout.hidden.update(row for row, info in sheet.rowinfo_map.items() if info.hidden)
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    yield row, column, shown(float(cell.value), kinds[cell.xf_index], book.datemode)
                elif cell.ctype == xlrd.XL_CELL_ERROR:
                    yield row, column, xlrd.error_text_from_code.get(cell.value, "#ERROR")
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    yield row, column, "true" if cell.value else "false"
                elif cell.value:
                    yield row, column, cell.value

    return [
        Worksheet(each.name, not each.visibility, partial(cells, each)) for each in book.sheets()
    ]


def xlsb_sheets(data: bytes, reading: Reading) -> list[Worksheet]:
    """Read with fastexcel, which reports no error cells, merged cells or number formats."""
    import fastexcel

    try:
        book = fastexcel.read_excel(data)
        sheets = [
            book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
            for name in book.sheet_names
        ]
    except fastexcel.FastExcelError as error:
        raise ValueError from error
    reading.warn(ERRORS_ARE_LOST)

    def cells(sheet: fastexcel.ExcelSheet, _: SheetLayout) -> Cells:
        text = pl.all().str.replace(r"^1899-12-3[01] ", "")
        only_dates = text.str.contains(r"^\d{4}-\d\d-\d\d \d").eq(text.str.ends_with(" 00:00:00"))
        text = pl.when(only_dates.all()).then(text.str.strip_suffix(" 00:00:00")).otherwise(text)
        indices = [column.absolute_index for column in sheet.selected_columns]
        for row, texts in enumerate(sheet.to_polars().select(text).iter_rows()):
            yield from ((row, k, cell) for k, cell in zip(indices, texts, strict=True) if cell)

    return [
        Worksheet(each.name, each.visible == "visible", partial(cells, each)) for each in sheets
    ]
