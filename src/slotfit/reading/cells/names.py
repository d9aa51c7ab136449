"""Names in cells: where one ends and the next begins, and which may be one name spelled twice."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from re import Pattern

import polars as pl

from slotfit.model.wording import listed, quoted
from slotfit.reading.options import Reading

OUTSIDE_BRACKETS = r"(?![^()]{0,200}\))"
NO_TITLE = r"(?<!\bMr)(?<!\bMr\.)(?<!\bMrs)(?<!\bDr)(?<!\bHerr)"  # Keep "Mr and Mrs Lee" whole.
COMMA = re.compile(rf",{OUTSIDE_BRACKETS}")
JOINING = r"\s(?:[&+/]|and|AND|und|et)\s|(?<=[^\W\d]{2})[&+/](?=[^\W\d]{2})"  # Keep "R&D" whole.
AND = re.compile(rf"(?=[\s&+/]){NO_TITLE}(?:{JOINING}){OUTSIDE_BRACKETS}")
COMMA_OR_AND = re.compile(f"{COMMA.pattern}|{AND.pattern}")
# These replacements, in this order, remove what differs between two spellings of one name.
PLAINER = {
    r"^([^,]+),([^,]+)$": "$2 $1",
    r"(\d)[\s.-]+(\d)": "$1:$2",  # Room 1.11 is not room 11.1.
    r"\b[-–_]\b|[\s.'’\p{Cf}\u0300-\u036f]": "",
    "ß": "ss",
    "ς": "σ",
}


def names_in_cell(cell: str | None, separators: str = ";|") -> list[str]:
    """Split a cell at line breaks and at marks that are never part of a name."""
    return list(filter(None, map(str.strip, re.split(f"[{separators}\n]", cell or ""))))


def may_be_list(item: str) -> bool:
    """Tell whether an item has a comma or an "and", and so may be several names."""
    return COMMA_OR_AND.search(item) is not None


def possible_names_in(cell: str | None) -> set[str]:
    """Return all that may be a name in a cell, whatever its commas and "and" turn out to mean."""
    items = names_in_cell(cell)
    marks = (COMMA, AND, COMMA_OR_AND)
    return {*items, *(part for item in items for mark in marks for part in _parts(item, mark))}


def names_in_column(
    cells: Sequence[str | None], known: Collection[str], reading: Reading, where: str
) -> list[list[str]]:
    """List the names in each cell. Those `known` help to tell what a comma or an "and" means.

    The two are judged apart, so "Holm, Eva & Berg, Ole" can be two people.
    """
    folded = {name.casefold() for name in known}
    names = {
        cell: [cell] if cell and cell.casefold() in folded else names_in_cell(cell)
        for cell in dict.fromkeys(cells)
    }
    marks = [] if reading.commas == "keep" else [AND, COMMA]
    for mark in marks:
        items = dict.fromkeys(item for own in names.values() for item in own)
        lists = {item: _listed_in(item, mark) for item in items if mark.search(item)}
        lists = {item: own for item, own in lists.items() if own != [item]}
        if lists and reading.commas is None:
            alone = items.keys() - lists.keys()
            if mark is AND:  # A name between commas is evidence too.
                alone |= {part for item in alone for part in _parts(item, COMMA_OR_AND)}
            seen = folded | {name.casefold() for name in alone}
            lists = _true_lists(lists, seen, reading, where, mark)
        if lists:
            for cell, own in names.items():
                names[cell] = [name for item in own for name in lists.get(item, [item])]
    return [names[cell] for cell in cells]


def _parts(item: str, mark: Pattern[str]) -> list[str]:
    return list(filter(None, map(str.strip, mark.split(item))))


def _listed_in(item: str, mark: Pattern[str]) -> list[str]:
    """Split an item at a mark. In a series like "A, B and C", the "and" goes with the commas."""
    *others, last = AND.split(item)
    if any(map(COMMA.search, others)) and not COMMA.search(last):
        return _parts(item, COMMA_OR_AND) if mark is COMMA else [item]
    return _parts(item, mark)


def _true_lists(
    lists: dict[str, list[str]], known: set[str], reading: Reading, where: str, mark: Pattern[str]
) -> dict[str, list[str]]:
    """Keep the lists if `mark` separates people: a part is `known`, or recurs in another place."""
    folded = {item: [part.casefold() for part in own] for item, own in lists.items()}
    unsettled = {k: v for k, v in folded.items() if k.casefold() not in known or set(v) <= known}
    places = {(part, k) for own in unsettled.values() for k, part in enumerate(own)}
    moved = {part for part, count in Counter(part for part, _ in places).items() if count > 1}
    alone = sum(not known.isdisjoint(own) for own in unsettled.values())
    shown = alone or sum(not moved.isdisjoint(own) for own in unsettled.values())
    # In a long column like "Holm, Eva", one person's given name is another's family name.
    may_be_names = 2 * alone < len(unsettled) and all(
        len(own) == 2 and not all(" " in part for part in own) for own in unsettled.values()
    )
    split = shown > 0 and (alone > 0 or not may_be_names or 2 * shown >= len(unsettled))
    in_doubt = may_be_names if split else bool(unsettled)
    example = next(iter(unsettled or lists))
    marks = "commas" if mark is COMMA else f"marks like {quoted(mark.findall(example)[0].strip())}"
    told = reading.warnings if in_doubt else reading.notes
    if split:
        said = f"{marks} in {where} separate names, as in {quoted(example)}"
        told.append(f"{said}; if not, give `commas` keep")
        return {item: lists[item] for item in unsettled}
    said = f"{quoted(example)} in {where} is one name"
    told.append(f"{said}; if {marks} separate names, give `commas` split")
    return {}


def warn_of_near_duplicates(names: Sequence[str] | pl.Series, reading: Reading) -> None:
    """Warn of distinct names that differ only in case, accents, spaces, punctuation or order."""
    if len(names) < 2:
        return
    plain = pl.col("name").str.normalize("NFKD").str.to_lowercase()
    for pattern, replacement in PLAINER.items():
        plain = plain.str.replace_all(pattern, replacement)
    frame = pl.DataFrame({"name": pl.Series(names, dtype=pl.String)}).with_columns(plain=plain)
    alike = frame.filter(pl.col("plain").is_duplicated()).group_by("plain", maintain_order=True)
    pairs = [" and ".join(map(quoted, own[:4])) for own in alike.all()["name"].to_list()]
    if pairs:
        more = f". The same goes for {listed(pairs[1:], str)}" if pairs[1:] else ""
        reading.warn(
            f"{pairs[0]} are spelled differently, so they count as two; if they are one, write"
            f" them alike{more}"
        )


def warn_of_names_within(names: Collection[str], reading: Reading) -> None:
    """Warn of a name like "Ann & Tom" or "Aula or Lab" if one of its parts is a name too."""
    folded = {name.casefold() for name in names}
    for name in names:
        parts = _parts(name.replace(" or ", " and "), AND)
        within = [part for part in parts if part != name and part.casefold() in folded]
        if within:
            reading.warn(
                f"{quoted(name)} is one name, and has nothing to do with {quoted(within[0])}; if"
                " it is a list, put a semicolon between the names"
            )
            return
