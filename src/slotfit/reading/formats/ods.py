"""The sheets of an OpenDocument workbook."""

import re
from functools import lru_cache, partial
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from slotfit.reading.formats.sheet_cells import Cells, SheetLayout, Worksheet
from slotfit.reading.formats.shown import UNCALCULATED, iso_days, shown, shown_iso
from slotfit.reading.formats.source import require_cells

OFFICE, STYLE, TABLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
ROW, SHEET, PARAGRAPH = TABLE + "table-row", TABLE + "table", TEXT + "p"
HOLDS, VALUE, CALC_HOLDS = OFFICE + "value-type", OFFICE + "value", CALC + "value-type"
NAMED_STYLE, REPEATED = STYLE + "style", TABLE + "number-columns-repeated"
ROWS_SPANNED, COLUMNS_SPANNED = TABLE + "number-rows-spanned", TABLE + "number-columns-spanned"
DISPLAY = TABLE + "display"
BLANKS = {TEXT + "s": " ", TEXT + "tab": "\t", TEXT + "line-break": "\n"}
MOST_BLANKS = 100
# A comment, a guide to pronunciation and a footnote are no part of a cell's text.
ASIDES = (OFFICE + "annotation", TEXT + "ruby-text", TEXT + "note")

Run = tuple[int, int, str, int, int]
"""Equal cells side by side: the first column, the count, the text, and a cell's two spans."""


def ods_sheets(content: IO[bytes], size: int) -> list[Worksheet]:
    sheets, hidden = [], set()
    row = 0
    rows: list[tuple[range, list[Run], bool]] = []
    for _, element in iterparse(content):
        if element.tag == ROW:
            first, row = row, row + int(element.get(TABLE + "number-rows-repeated", 1))
            runs = _runs(element)
            if runs:
                is_hidden = element.get(TABLE + "visibility") in ("collapse", "filter")
                rows.append((range(first, row), runs, is_hidden))
            element.clear()
        elif element.tag == SHEET:
            name = element.get(TABLE + "name")
            if name:
                visible = element.get(TABLE + "style-name", "") not in hidden
                sheets.append(Worksheet(name, visible, partial(_cells, rows, size)))
            rows, row = [], 0
        elif element.tag == NAMED_STYLE and any(p.get(DISPLAY) == "false" for p in element):
            hidden.add(element.get(STYLE + "name"))
    return sheets


def _runs(row: Element) -> list[Run]:
    runs, column = [], 0
    for cell in row:
        count = int(cell.get(REPEATED, 1))
        text = _shown(cell)
        height, width = int(cell.get(ROWS_SPANNED, 1)), int(cell.get(COLUMNS_SPANNED, 1))
        if text or height * width > 1:
            runs.append((column, count, text, height, width))
        column += count
    return runs


def _cells(rows: list[tuple[range, list[Run], bool]], size: int, layout: SheetLayout) -> Cells:
    for repeats, runs, is_hidden in rows:
        last_column, last_count, *_ = runs[-1]
        require_cells(repeats.stop, last_column + last_count, size)
        if is_hidden:
            layout.hidden.update(repeats)
        for row in repeats:
            for first, count, text, height, width in runs:
                for column in range(first, first + count):
                    if height * width > 1:
                        block = range(row, row + height), range(column, column + width)
                        layout.merges.append(block)
                    if text:
                        yield row, column, text


def _shown(cell: Element) -> str:
    holds = cell.get(HOLDS)
    if cell.get(CALC_HOLDS) == "error":
        return cell.findtext(PARAGRAPH) or "#ERROR"
    stored = cell.get(f"{OFFICE}{holds}-value" if holds in ("date", "time") else VALUE)
    if stored and holds in ("float", "percentage", "currency"):
        text = cell.findtext(PARAGRAPH, "")
        padded = text.startswith("0") and text.isdecimal()
        return shown(float(stored), "0" * len(text) if padded else "")
    text = "\n".join(map(_text, (part for part in cell if part.tag in (PARAGRAPH, TEXT + "h"))))
    if stored and holds == "date":
        # Midnight may be stored as a bare date; the text beside it shows whether it is one.
        return shown_iso(stored, "moment" if ":" in (text or stored) else "date")
    if stored and holds == "time":
        return _time(stored, text)
    if holds == "boolean":
        return cell.get(OFFICE + "boolean-value", text)
    text = cell.get(OFFICE + "string-value", text)
    if not text and holds != "string" and cell.find(PARAGRAPH) is None:
        formula = cell.get(TABLE + "formula")
        return f"{UNCALCULATED}={formula.partition('=')[2]}" if formula else ""
    return text


@lru_cache(2**12)
def _time(stored: str, text: str) -> str:
    days = iso_days(stored)
    if days is None:
        return text or stored
    hours = re.match(r"(\d\d?):", text)
    wraps = hours and int(hours[1]) < 24 <= abs(days) * 24
    return shown(days, "time" if wraps else "elapsed")


def _text(element: Element) -> str:
    text = element.text or ""
    for part in element:
        if part.tag in BLANKS:
            text += BLANKS[part.tag] * min(int(part.get(TEXT + "c", 1)), MOST_BLANKS)
        elif part.tag not in ASIDES:
            text += _text(part)
        text += part.tail or ""
    return text
