"""The sheets of an XLSX workbook."""

import posixpath
import re
from functools import lru_cache, partial
from typing import IO
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring, iterparse, parse
from zipfile import ZipFile

import polars as pl

from slotfit.reading.formats.plain_xml import DIGITS, plain_cells, plain_strings
from slotfit.reading.formats.sheet_cells import Cells, SheetLayout, Worksheet
from slotfit.reading.formats.shown import UNCALCULATED, format_kind, shown, shown_at_once, shown_iso

YES = ("1", "true")
ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


class Workbook:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._parts = {_part_name(name): name for name in archive.namelist()}
        main = self._links("").get("officeDocument", "xl/workbook.xml")
        self._book = parse(self._open(main)).getroot()
        self._paths = self._links(main)
        self._strings = self._shared(self._paths.get("sharedStrings", "xl/sharedstrings.xml"))
        self._kinds = self._formats(self._paths.get("styles", "xl/styles.xml"))
        self._from_1904 = self._is_set("workbookPr", "date1904")
        # Libraries that write XLSX store 0 for each formula and set fullCalcOnLoad. The 0 is
        # real only once Excel has added a calcChain, or LibreOffice has cleared the flag.
        calculated = self._paths.get("calcChain", "xl/calcchain.xml") in self._parts
        asks = self._is_set("calcPr", "fullCalcOnLoad") and not calculated
        self._no_results = (None, "0") if asks else (None,)

    def sheets(self) -> list[Worksheet]:
        return [
            Worksheet(
                _unescaped(sheet.attrib["name"]),
                sheet.get("state", "visible") == "visible",
                partial(self._cells, self._paths[link]),
                partial(self._in_bulk, self._paths[link]),
            )
            for sheet in self._book.iterfind("{*}sheets/{*}sheet")
            for name, link in sheet.items()
            if name.endswith("}id") and link
        ]

    def _open(self, path: str) -> IO[bytes]:
        return self._archive.open(self._parts[path])

    def _links(self, path: str) -> dict[str, str]:
        """Return the parts that a part refers to, each under the link's id and under its type."""
        folder, name = posixpath.split(path)
        links = posixpath.join(folder, "_rels", name + ".rels")
        if links not in self._parts:
            return {}
        paths = {}
        for link in parse(self._open(links)).getroot():
            target = posixpath.join("/", folder, _part_name(link.attrib["Target"]))
            for label in (link.get("Id", ""), posixpath.basename(link.get("Type", ""))):
                paths[label] = posixpath.normpath(target).lstrip("/")
        return paths

    def _is_set(self, tag: str, name: str) -> bool:
        return any(each.get(name) in YES for each in self._book.iterfind("{*}" + tag))

    def _shared(self, path: str) -> pl.Series:
        if path not in self._parts:
            return pl.Series(dtype=pl.String)
        strings, rest = plain_strings(self._open(path).read())
        gaps, others = strings.is_null().arg_true(), _strings(rest)
        if len(gaps) == len(others):
            return strings.scatter(gaps, pl.Series(others, dtype=pl.String))
        return pl.Series(_strings(self._open(path)), dtype=pl.String)

    def _formats(self, path: str) -> dict[str, str]:
        """Return the kind of each style's number format."""
        if path not in self._parts:
            return {}
        styles = parse(self._open(path))
        codes = {
            int(each.attrib["numFmtId"]): each.get("formatCode")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        numbers = (int(each.get("numFmtId", 0)) for each in styles.iterfind("{*}cellXfs/{*}xf"))
        return {str(k): format_kind(number, codes.get(number)) for k, number in enumerate(numbers)}

    def _in_bulk(self, path: str, layout: SheetLayout) -> tuple[list[pl.DataFrame], Cells]:
        plain, rest = plain_cells(self._open(path).read(), formulas="0" not in self._no_results)
        blocks = []
        for (letters, attributes), alike in plain.group_by("letters", "attributes"):
            texts = self._all_shown(fromstring(f"<c{attributes}/>"), alike["stored"])
            column = pl.lit(_column(letters), pl.Int64)
            blocks.append(alike.select("row", column=column, text=texts))
        return blocks, self._cells(path, layout, rest)

    def _all_shown(self, cell: Element, stored: pl.Series) -> pl.Series:
        """Return the texts of `stored` values that all have the type and style of this cell."""
        holds = cell.get("t", "n")
        if holds == "s":
            numbers = stored.cast(pl.UInt32)
            if numbers.ge(len(self._strings)).any():
                raise IndexError
            return self._strings.gather(numbers)
        if holds in ("str", "inlineStr"):
            return stored
        texts = stored.clear(len(stored))
        if holds == "n":
            texts = shown_at_once(stored, self._kinds.get(cell.get("s", "0"), ""), self._from_1904)
        others = {each: self._shown(cell, each) for each in stored.filter(texts.is_null()).unique()}
        return texts.fill_null(stored.replace(others)) if others else texts

    def _cells(self, path: str, layout: SheetLayout, xml: IO[bytes] | None = None) -> Cells:
        """Yield a sheet's cells. A row or cell without an address follows the one before it."""
        row = -1
        for _, element in iterparse(xml or self._open(path)):
            tag = element.tag
            if tag[-4:] == "}row" or tag == "row":
                row = int(element.get("r", row + 2)) - 1
                column = -1
                value, formula, inline = (tag[:-3] + name for name in ("v", "f", "is"))
                for cell in element:
                    address = cell.get("r")
                    column = _column(address.rstrip(DIGITS)) if address else column + 1
                    if not len(cell):
                        continue
                    if address and "r" not in element.attrib:
                        row = _row(address)
                    text = cell.findtext(value) or None
                    code = cell.find(formula)
                    if code is not None and self._is_uncalculated(cell, text, value):
                        text = f"{UNCALCULATED}={code.text or ''}"
                        if code.get("t") == "array":
                            layout.merges.append(_block(code.attrib["ref"]))
                    elif text:
                        text = self._shown(cell, text)
                    else:
                        string = cell.find(inline)
                        text = None if string is None else _text(string)
                    if text:
                        yield row, column, text
                if element.get("hidden") in YES or element.get("ht") == "0":
                    layout.hidden.add(row)
                element.clear()
            elif tag[-9:] == "mergeCell":
                layout.merges.append(_block(element.attrib["ref"]))

    def _is_uncalculated(self, cell: Element, stored: str | None, value_tag: str) -> bool:
        if cell.get("t", "n") == "n":
            return stored in self._no_results
        # For a formula of text, an empty value is a true result: the empty text.
        return cell.get("t") != "inlineStr" and cell.find(value_tag) is None

    def _shown(self, cell: Element, stored: str) -> str:
        holds = cell.get("t", "n")
        if holds == "s":
            return str(self._strings[int(stored)])
        kind = self._kinds.get(cell.get("s", "0"), "")
        try:
            if holds == "n":
                return shown(float(stored), kind, self._from_1904)
            if holds == "d":
                return shown_iso(stored, kind)
        except ValueError:
            return stored
        return str(stored in YES).lower() if holds == "b" else _unescaped(stored)


def _part_name(name: str) -> str:
    return unquote(name).replace("\\", "/").lower()


def _strings(xml: IO[bytes]) -> list[str]:
    strings = []
    for _, element in iterparse(xml):
        if element.tag.endswith("}si") or element.tag == "si":
            strings.append(_text(element))
            element.clear()
    return strings


def _text(string: Element) -> str:
    """Return a string's text, joined across fonts, without its guide to pronunciation (rPh)."""
    tag = string.tag[:-2] + "t"
    runs = (part for part in string if not part.tag.endswith("rPh"))
    return _unescaped(*[piece.text or "" for run in runs for piece in run.iter(tag)])


def _unescaped(*pieces: str) -> str:
    """Join pieces of text, in each of which _xHHHH_ stands for a code unit of UTF-16.

    An emoji takes two units. Half of such a pair becomes the replacement character.
    """
    text = "".join(pieces)
    if "_x" not in text:
        return text
    units = "".join(ESCAPE.sub(lambda found: chr(int(found[1], 16)), each) for each in pieces)
    return units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


@lru_cache(2**14)
def _column(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 3):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**k for k, letter in enumerate(letters.upper()[::-1])) - 1


def _row(address: str) -> int:
    return int(address[len(address.rstrip(DIGITS)) :]) - 1


def _block(reference: str) -> tuple[range, range]:
    corners = reference.replace("$", "").split(":")
    rows, columns = [_row(c) for c in corners], [_column(c.rstrip(DIGITS)) for c in corners]
    return range(min(rows), max(rows) + 1), range(min(columns), max(columns) + 1)
