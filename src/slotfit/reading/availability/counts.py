"""Find a poll's rows of totals, with or without a label, so that they are not read as people."""

import re
from collections.abc import Sequence

from slotfit.model.wording import counted, listed, nouns, quoted
from slotfit.reading.cells.marks import as_usual, read_mark, read_rank
from slotfit.reading.options import Reading

Rows = Sequence[Sequence[str | None]]
LABEL = re.compile(
    r"(?i)(counts?|totals?|sum|summe|somme|suma|anzahl|gesamt|nombre|totale|totaal|aantal)\b.{,20}"
)
TALLY = re.compile(r"(?i)(\w+: ?)?\d+(\s*[:/,(+ ]\s*\+?(\w+: ?)?\d+\)?)+|\d+ ?%|[^\W\d]+: ?\d+")
MOST_TOTALS = 3


def without_counts(rows: Rows, ticks: Sequence[int], reading: Reading) -> Rows:
    """Drop the totals and any remarks below them. `ticks` are the columns that hold answers."""
    cells = [[as_usual(row[k] or "", reading) for k in ticks] for row in rows]
    labels = [next(filter(None, row[: ticks[0]]), "") for row in rows]
    counts = {k for k, row in enumerate(cells) if _looks_like_count(row, labels[k])}
    others = {k: row for k, row in enumerate(cells) if k not in counts}
    counts |= _column_totals(others, labels, reading)
    if not counts:
        return rows
    below = range(max(counts) + 1, len(rows))
    remarks = range(0) if any(read_mark(cell) for k in below for cell in cells[k]) else below
    more = f" and {counted(len(remarks), 'row')} after them" if remarks else ""
    reading.note(f"left out the counts, {listed([labels[k] for k in sorted(counts)])}{more}")
    return [row for k, row in enumerate(rows) if k not in counts and k not in remarks]


def _looks_like_count(row: list[str], label: str) -> bool:
    if all(not cell or TALLY.fullmatch(cell) for cell in row):
        return any(row)
    return bool(LABEL.fullmatch(label)) and not _has_ticks(row)


def _has_ticks(row: list[str]) -> bool:
    return any(read_mark(cell) and read_rank(cell) is None for cell in row)


def _column_totals(rows: dict[int, list[str]], labels: list[str], reading: Reading) -> set[int]:
    """Find the rows of numbers that count the ticks in other rows, and so are nobody's ranks."""
    read = {k: [read_rank(cell or "0") for cell in row] for k, row in rows.items() if any(row)}
    highest = {k: max(filter(None, row), default=0) for k, row in read.items() if None not in row}
    in_words = sum(map(_has_ticks, rows.values()))
    large = {k for k, most in highest.items() if most > 1}
    # Where people answer in numbers too, only a number above 1 or the last row can be a total.
    candidates = set(highest) if in_words >= len(highest) else large or set(highest) & {max(read)}
    people = [row for k, row in rows.items() if k not in candidates]
    if len(candidates) > MOST_TOTALS or not people:
        return set()
    totals = [
        [sum(read_mark(cell) in ticked for cell in column) for column in zip(*people, strict=True)]
        for ticked in (("yes", "free"), ("yes", "free", "maybe"))
    ]
    found = {k for k in candidates if read[k] in totals and highest[k]}
    if in_words > len(highest):
        return found | {k for k in large if highest[k] <= len(people)}
    doubtful = {k for k in found - large if labels[k] and not in_words}
    if doubtful and len(people) > 1:
        label = quoted(labels[min(doubtful)])
        reading.warn(f"{label} is taken for {nouns.a_job}; if it is a count, delete it")
    return found - doubtful
