"""What an XLSX file knows about its cells and the fast reader does not pass on.

The reader gives an error cell, or a formula that was never calculated, as empty: a deadline would
silently vanish. And only a cell's format tells the date "5 May" from the instant "5 May 00:00".
"""

import html
import re
import zipfile
from collections import defaultdict
from xml.etree import ElementTree

from slotfit.tables.source import require_cells

CELL = rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"'
BUILT_IN_DATES = {"14", "15", "16", "17", "30", "31"}


def _column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters))) - 1


class SheetDetails:
    """Rows and columns count from 0 at cell A1."""

    def __init__(self, book: zipfile.ZipFile, name: str) -> None:
        self._book = book
        sheets = self._parsed("xl/workbook.xml").iterfind(".//{*}sheet")
        sheet = next(each for each in sheets if each.get("name") == name)
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        links = self._parsed("xl/_rels/workbook.xml.rels")
        target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
        self._xml = book.read(target[1:] if target.startswith("/") else f"xl/{target}")

    def _parsed(self, part: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._book.read(part))

    def require_sane_extent(self) -> None:
        """The reader allocates the whole rectangle up to the farthest cell."""
        last = re.findall(CELL + rb"[^>]*[^/]>", self._xml[-(2**20) :])
        if last and int(last[-1][1]) > 1000:
            letters = set(re.findall(rb'c r="([A-Z]{2,})\d+"[^>]*[^/]>', self._xml)) or {b"J"}
            require_cells(int(last[-1][1]), max(map(_column_index, letters)) + 1, len(self._xml))

    def unreadable(self) -> dict[int, dict[int, str]]:
        """The text of error cells and of formulas without a result, by column and row."""
        found: dict[int, dict[int, str]] = defaultdict(dict)
        if b't="e"' in self._xml:
            error = CELL + rb'[^>]*t="e"[^>]*>.{0,9000}?v>(#[^<]*)<'
            for letters, row, text in re.findall(error, self._xml, re.S):
                found[_column_index(letters)][int(row) - 1] = text.decode()
        if b"</f>" in self._xml:
            formula = CELL + rb"([^>]*)><f[^>]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>"
            for letters, row, kind, text in re.findall(formula, self._xml):
                if b't="str"' not in kind:  # That is a formula whose result is the empty text.
                    found[_column_index(letters)][int(row) - 1] = "=" + html.unescape(text.decode())
        return found

    def rows_shown_as_dates(self) -> dict[int, list[int]]:
        """The cells whose format shows no time of day, by column."""
        styles = self._parsed("xl/styles.xml")
        formats = set(BUILT_IN_DATES)
        for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
            code = re.sub(r'"[^"]*"|\[[^]]*]|\\.', "", custom.get("formatCode", "")).lower()
            shows_date_alone = re.search("[dy]", code) and "h" not in code
            (formats.add if shows_date_alone else formats.discard)(custom.get("numFmtId", ""))
        cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        numbers = [b"%d" % k for k, style in cell_styles if style.get("numFmtId") in formats]
        found: dict[int, list[int]] = defaultdict(list)
        if numbers:
            for letters, row in re.findall(
                CELL + rb'[^>]* s="(?:%b)"' % b"|".join(numbers), self._xml
            ):
                found[_column_index(letters)].append(int(row) - 1)
        return found
