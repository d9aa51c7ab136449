"""Lay out a timetable. A sheet has days; a day has lanes (columns) and bands (rows of time)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate, islice, pairwise
from statistics import median_low
from typing import NamedTuple

import numpy as np

from slotfit.model.model import Model
from slotfit.model.results.report import Part
from slotfit.model.time import NEVER
from slotfit.model.wording import nouns
from slotfit.writing.names import without
from slotfit.writing.output import Grouping
from slotfit.writing.timetable import entries as listing
from slotfit.writing.timetable.days import NEXT_DAY, Piece, Week, weeks_of
from slotfit.writing.timetable.entries import Entry, alphabetical, closed_bands, text

# These are heights of bands. A job is at least FULL high, which holds its label.
FULL, FOLDED, TALLEST = 8, 4, 24
FEW_LANES, MOST_LANES = 4, 12
# How many jobs of a conflict are shown, and how many windows of each.
MOST_CLASHING, MOST_TIMES = 40, 60


class Band(NamedTuple):
    """The time between two neighbouring starts or ends."""

    label: str
    """The band's start as text, or empty where labels would crowd."""
    height: int
    folded: bool


class Block(NamedTuple):
    entry: Entry
    lane: int
    first: int
    bands: int
    hours: str
    """The start and end as text; empty if the margin already shows them."""
    continued: bool
    """Whether the job began on the day before."""


class Day(NamedTuple):
    """A day, or some of its lanes if it has many."""

    title: str
    lanes: list[str]
    blocks: list[Block]
    places: list[Block]
    closed: set[tuple[int, int]]
    """The band and the lane of each cell in which the machine is not there."""


class Sheet(NamedTuple):
    """Days that stand side by side and share their bands."""

    title: str
    bands: list[Band]
    """The rows of time, of which the last only carries the label of the final end."""
    days: list[Day]

    def rows_of_days(self, width: float, lane: float = 1, between: float = 0) -> list[list[Day]]:
        """Wrap the days into rows of at most `width`, as words wrap into lines."""
        rows: list[list[Day]] = []
        used = 0.0
        for day in self.days:
            if not rows or used + lane * len(day.lanes) > width:
                rows.append([])
                used = 0
            rows[-1].append(day)
            used += lane * len(day.lanes) + between
        return rows


@dataclass
class Timetable:
    sheets: list[Sheet] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def dropped(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.start == NEVER]

    @property
    def marks(self) -> Counter[str]:
        return Counter(each.mark for each in self.entries if each.mark and each.start != NEVER)


def lay_out(
    model: Model,
    parts: Sequence[Part],
    groups: Grouping | None = None,
    places: Sequence[Entry] | None = None,
    most_lanes: int = MOST_LANES,
) -> Timetable:
    """Lay out the plan or, if any group has none, the windows of the jobs in conflict.

    `places` is None unless jobs can be moved. A day with more than `most_lanes` is split.
    """
    failed = [part for part in parts if not part.report.feasible]
    if failed:
        table = _of_conflicts(failed, groups, most_lanes)
    else:
        table = _of_plan(model, parts, groups, places, most_lanes)
    if any(NEXT_DAY in band.label for sheet in table.sheets for band in sheet.bands):
        table.notes.append(f"{NEXT_DAY} is after midnight, on the next day.")
    zone = getattr(model.axis, "tick_zone", None)
    if table.sheets and zone:
        table.notes.append(f"Times are in {text(zone)}.")
    return table


def _of_plan(
    model: Model,
    parts: Sequence[Part],
    groups: Grouping | None,
    places: Sequence[Entry] | None,
    most: int,
) -> Timetable:
    table, by_group = Timetable(entries=listing.of_plan(model, parts)), defaultdict(list)
    for entry in (*table.entries, *(places or ())):
        if entry.start != NEVER:
            by_group[0 if groups is None else int(groups.of_job[entry.job])].append(entry)
    models, named = (
        {part.group: part.report.model for part in parts},
        len(model.machine_names or ()),
    )
    for group, own in sorted(by_group.items()):
        used = {entry.lane for entry in own} | set(range(named if named <= FEW_LANES else 0))
        is_told = (named or used != {0}) and not parts[0].report.model.unlimited
        names = {k: listing.lane_name(model, k) if is_told else "" for k in used}
        if places is None and parts[0].report.model.unlimited:
            names, own = _by_person(own) or (names, own)
        its = models.get(group, model if groups is None else groups.model_of(group))
        sheet = partial(_sheet, _title(groups, group), names, FEW_LANES, most, its)
        table.sheets += map(sheet, weeks_of(model.axis, own))
    return table


def _by_person(entries: list[Entry]) -> tuple[dict[int, str], list[Entry]] | None:
    """Give a lane to each of the jobs' first or last people, such as teachers, if they are few."""
    if not all(entry.people for entry in entries):
        return None
    hosts = min(([entry.people[k] for entry in entries] for k in (-1, 0)), key=lambda a: len({*a}))
    lane = {name: k for k, name in enumerate(sorted({*hosts}, key=alphabetical))}
    moved = [
        entry._replace(
            lane=lane[host],
            label=without(entry.label, host) or entry.label,
            people=tuple(name for name in entry.people if name != host),
        )
        for entry, host in zip(entries, hosts, strict=True)
    ]
    return (dict(enumerate(lane)), moved) if 2 * len(lane) <= len(entries) else None


def _of_conflicts(parts: Sequence[Part], groups: Grouping | None, most: int) -> Timetable:
    table = Timetable()
    for report, _, group in parts:
        assert report.rows is not None
        model, title = report.model, _title(groups, group)
        names = {job: text(model.label(job)) for job in report.rows[:MOST_CLASHING].tolist()}
        until = int(report.columns["conflict_end"].values.max())
        times = [
            list(islice(listing.of_windows(model, job, until), MOST_TIMES + 1)) for job in names
        ]
        weeks = weeks_of(model.axis, [entry for own in times for entry in own[:MOST_TIMES]])
        table.sheets += map(partial(_sheet, title, names, MOST_LANES, most, None), weeks)
        cut = []
        if len(report.rows) > len(names):
            cut.append(f"{len(names)} of {len(report.rows):,} {nouns.jobs}")
        if max(map(len, times)) > MOST_TIMES:
            cut.append(f"{MOST_TIMES} times of each {nouns.job}")
        for what in cut:
            table.notes.append(f"{title} Only the first {what} are shown.".strip())
    return table


def _title(groups: Grouping | None, group: int | None) -> str:
    return "" if groups is None else text(f"{groups.heading}: {groups.names[group or 0]}")


def _sheet(
    title: str, names: dict[int, str], few: int, most: int, model: Model | None, week: Week
) -> Sheet:
    """Lay out one week. A day shows every lane if at most `few` exist, and else those in use."""
    pieces = [piece for date in week.dates for piece in date.pieces]
    cuts = sorted({tick for since, until, _ in pieces for tick in (since, until)})
    band_of, said = {tick: band for band, tick in enumerate(cuts)}, list(map(week.say, cuts))
    bands = list(_bands(band_of, said, pieces))
    margin_tells = all(
        band_of[until] - band_of[since] == 1
        and bands[band_of[since]].label
        and bands[band_of[until]].label
        for since, until, entry in pieces
        if not entry.is_place
    )
    days = []
    for date in week.dates:
        used = sorted(names if len(names) <= few else {entry.lane for _, _, entry in date.pieces})
        where = {}
        for lanes in np.array_split(used, -(-len(used) // most)):
            day = Day(date.title, [names[lane] for lane in lanes], [], [], set())
            days.append(day)
            for k, lane in enumerate(lanes.tolist()):
                where[lane] = day, k
                closed = closed_bands(model, lane, np.add(cuts, date.zero)) if model else []
                day.closed.update((band, k) for band in closed if not bands[band].folded)
        for since, until, entry in sorted(date.pieces):
            day, lane = where[entry.lane]
            first, last = band_of[since], band_of[until]
            hours = "" if margin_tells else f"{said[first]}–{week.say(until - week.inclusive)}"
            block = Block(entry, lane, first, last - first, hours, date.zero + since > entry.start)
            (day.places if entry.is_place else day.blocks).append(block)
    return Sheet(title, bands, days)


def _bands(band_of: dict[int, int], said: list[str], pieces: list[Piece]) -> Iterator[Band]:
    """Yield bands as high as they are long, except that labels must fit and long waits fold up."""
    usual = median_low(entry.end - entry.start for _, _, entry in pieces)
    change = Counter(since for since, _, _ in pieces)
    change.subtract(until for _, until, _ in pieces)
    running = list(accumulate(change[cut] for cut in band_of))
    lengths = [end - start for start, end in pairwise(band_of)]
    folded = [not running[k] and length > usual for k, length in enumerate(lengths)]
    heights = [
        FOLDED if is_folded else min(-(-FULL * length // usual), TALLEST)
        for length, is_folded in zip(lengths, folded, strict=True)
    ]
    for since, until, entry in sorted(pieces, key=lambda piece: piece.until):
        first = band_of[since]
        last = min(first + (1 if entry.is_place else FULL), band_of[until])
        heights[last - 1] += max(FULL - sum(heights[first:last]), 0)
    since_label = FOLDED
    for k, height in enumerate(heights):
        labelled = since_label >= FOLDED and (running[k] or height >= FOLDED)
        yield Band(said[k] if labelled else "", height, folded[k])
        since_label = height if labelled else since_label + height
    yield Band(said[-1] if since_label >= FOLDED else "", FOLDED, False)
