"""The options on people to choose, limits and goals, as arguments of Problem."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from slotfit.model.arguments.choices import AnyOf, Goal, Limit
from slotfit.model.errors import InputError, refuse
from slotfit.model.time.parsing.durations import microseconds, plain_number
from slotfit.model.wording import counted, nearest_spelling, quoted
from slotfit.reading.availability.presence import RawPresence
from slotfit.reading.cells.headings import words
from slotfit.reading.cells.names import names_in_cell, names_in_column
from slotfit.reading.cells.table import Table
from slotfit.reading.options import Reading, several
from slotfit.reading.tables.roles import named_column

LIMITS = {"at_most": "most", "at_least": "least", "rest": "rest"}
TIMED = ("slot", "length", "gap", "hours", "capacity", "origin", "timezone")
PER = re.compile(r"(?i)(.*?)\s*/\s*(day|week)")
UNITS = {"h": r"\b(hours?|hrs?|h|stunden|heures|horas)\b", "min": r"\b(minutes|mins)\b"}
# The periods that a heading may name. The first that matches counts.
PERIODS = {
    "other": (
        r"\b(month(ly)?|mo|mth|year(ly)?|yr|annual(ly)?|annum|fortnight(ly)?|bi ?weekly"
        r"|quarter(ly)?|term(ly)?|semester|season|monat\w*|jahr|mois|mes|maand"
        r"|(per|each|every) weekend|(\d+|two|three|four) ?(days|weeks|months))\b"
    ),
    "week": r"\b(week(ly)?|wk|woche|wöchentlich|semaine|semana)\b",
    "day": r"\b(day|daily|(per|each) night|pro tag|täglich|jour|día)\b",
}


class Wish(NamedTuple):
    """One value of an option, written [WHO=]VALUE."""

    option: str
    who: str | None
    value: Any

    @property
    def is_column(self) -> bool:
        amount = _without_period(self.value)[0]
        return isinstance(amount, str) and plain_number(amount) is microseconds(amount) is None

    def __str__(self) -> str:
        written = f"{self.who}={self.value}" if self.who else self.value
        return f"`{self.option}` is {quoted(written)}"


def take_wishes(arguments: dict[str, Any]) -> list[Wish]:
    """Take the options out of `arguments`."""
    wishes = []
    for option in ("need", *LIMITS, "prefer", "teams"):
        for value in several(arguments.pop(option, None)):
            who, value = value.rpartition("=")[::2] if isinstance(value, str) else ("", value)
            value = value.strip() if isinstance(value, str) else value
            wishes.append(Wish(option, who.strip() or None, value))
    return wishes


def has_need(wishes: Sequence[Wish]) -> bool:
    return any(wish.option == "need" for wish in wishes)


def columns_named(wishes: Sequence[Wish], *options: str) -> list[str]:
    own = [wish.value for wish in wishes if wish.option in options and wish.is_column]
    return [name for value in own for name in (value, _without_period(value)[0])]


def _without_period(value: Any) -> tuple[Any, str | None]:
    found = PER.fullmatch(value) if isinstance(value, str) else None
    return (found[1], found[2].lower()) if found else (value, None)


class Staff:
    """Those in the people's file, their teams, and the other names that WHO may stand for."""

    def __init__(
        self,
        file: RawPresence | None,
        owners: list[list[str]],
        columns: Mapping[str, Sequence[str]],
        wishes: Sequence[Wish],
    ) -> None:
        """`owners` has the names in each row of the file, `columns` those in each of the jobs'."""
        self.file, self.owners = file, owners
        self.names = list(dict.fromkeys(name for own in owners for name in own))
        teams: dict[str, tuple[str, dict[str, None]]] = {}
        for wish in (wish for wish in wishes if wish.option == "teams"):
            table, column = self.column(wish, wish.value)
            for own, cell in zip(owners, table.text(column), strict=True):
                for team in names_in_cell(cell, ";|,"):
                    teams.setdefault(team.casefold(), (team, {}))[1].update(dict.fromkeys(own))
        self.teams = [team for team, _ in teams.values()]
        everyone = [*self.names, *(name for own in columns.values() for name in own)]
        groups = {name: [name] for name in everyone} | {k: list(v) for k, v in columns.items() if k}
        self._groups = groups | {team: list(own) for team, own in teams.values()}
        self._spelled = {name.casefold(): name for name in self._groups}

    def add(self, names: Iterable[str]) -> None:
        for name in names:
            if self._spelled.setdefault(name.casefold(), name) == name and name not in self.names:
                self.names.append(name)
                self._groups[name] = [name]

    def group(self, who: str, place: object) -> tuple[str, list[str]]:
        """The right spelling of a team, a heading or a name, and the people that it stands for."""
        name = who if who in self._groups else self._spelled.get(who.casefold())
        if name is None:
            cure = "" if self.teams else ". A column of teams must be named with `teams`"
            raise InputError(
                f"{place}, but no team, person or column of people is called {quoted(who)};"
                f" {nearest_spelling(who, self._groups)}{cure}".replace("?.", "?")
            )
        return name, self._groups[name]

    def column(self, wish: Wish, *spellings: str) -> tuple[Table, str]:
        if self.file is None:
            raise InputError(
                f"{wish}, which must then be a column of a file of people; give it as `available`"
            )
        names = self.file.table.frame.columns
        name = next((each for each in spellings if words(each) in map(words, names)), spellings[-1])
        try:
            return self.file.table, named_column(names, wish.option, name)
        except InputError as error:
            raise InputError(f"the file of people {error}") from None


def read_needs(
    wishes: Sequence[Wish],
    staff: Staff,
    jobs: Table,
    pools: Sequence[tuple[str, ...] | None],
    reading: Reading,
) -> list[list[AnyOf]]:
    """Each job's needs. Its pool, unless that is None, says who may be chosen for it."""
    needs: list[list[AnyOf]] = [[] for _ in pools]
    for wish in (wish for wish in wishes if wish.option == "need"):
        role, team = staff.group(wish.who, wish) if wish.who else (None, staff.names)
        members = set(team)
        lists = {p: team if p is None else [n for n in p if n in members] for p in set(pools)}
        for own, pool, count in zip(needs, pools, _counts(wish, jobs, reading), strict=True):
            own.append(AnyOf(lists[pool], count, role))
    return needs


def read_pools(
    jobs: Table, column: str, staff: Staff, reading: Reading
) -> list[tuple[str, ...] | None]:
    """Those whom each cell allows, by name or by team. An empty cell allows all."""
    known = [*staff.names, *staff.teams]
    cells = names_in_column(jobs.text(column).to_list(), known, reading, quoted(column))
    if staff.file is None:
        staff.add(name for own in cells for name in own)
    groups = (
        [staff.group(who, jobs.describe(column)(row))[1] for who in own]
        for row, own in enumerate(cells)
    )
    return [
        tuple(dict.fromkeys(n for names in own for n in names)) if own else None for own in groups
    ]


def _counts(wish: Wish, jobs: Table, reading: Reading) -> list[int]:
    if not wish.is_column:
        if (count := _count(wish.value)) is None:
            raise InputError(f"{wish}; give a whole number from 0 up, or a column of the jobs")
        return [count] * jobs.frame.height
    if not jobs.frame.width > 1:
        raise InputError(f"{wish}; give a number, or a column of a table given as `shifts`")
    try:
        column = named_column(jobs.frame.columns, "need", wish.value)
    except InputError as error:
        raise InputError(f"the table of jobs {error}") from None
    counts = [_count(cell or 0) for cell in jobs.text(column)]
    reason = "not a number of people; write a whole number from 0 up"
    refuse(np.array([count is None for count in counts], bool), jobs.describe(column), reason)
    if blanks := jobs.cells(column).null_count():
        reading.warnings.append(f"{counted(blanks, 'blank')} under {quoted(column)} taken as 0")
    return [count or 0 for count in counts]


def _count(value: Any) -> int | None:
    number = plain_number(value)
    return int(number) if number is not None and number >= 0 and number.denominator == 1 else None


def read_limits(
    wishes: Sequence[Wish], staff: Staff, involved: set[str], reading: Reading
) -> dict[str, list[Any]]:
    """The arguments `limits` and `prefer`. Only those `involved` in some job can be named there."""
    found: dict[str, list[Any]] = {"limits": [], "prefer": []}
    for wish in (wish for wish in wishes if wish.option in (*LIMITS, "prefer")):
        names = wish.who and [name for name in staff.group(wish.who, wish)[1] if name in involved]
        if names == []:
            reading.warnings.append(f"{wish}, but {quoted(wish.who)} can be in no job")
        elif wish.option == "prefer":
            found["prefer"].append(Goal(wish.value, names) if names else wish.value)
        elif wish.is_column:
            found["limits"] += _own_limits(wish, staff, set(names or involved), reading)
        else:
            found["limits"].append(_limit(wish, names or None, wish.value, wish))
    return found


def _own_limits(wish: Wish, staff: Staff, bound: set[str], reading: Reading) -> list[Limit]:
    """Limits from a column of the people's file. An empty cell sets none."""
    heading, per = _without_period(wish.value)
    table, column = staff.column(wish, wish.value, heading)
    unit = next((unit for unit, named in UNITS.items() if re.search(named, words(column))), "")
    if unit:
        reading.notes.append(f"plain numbers under {quoted(column)} are durations, like 4{unit}")
    rows: dict[str, tuple[int, list[str]]] = {}
    for row, (own, cell) in enumerate(zip(staff.owners, table.text(column), strict=True)):
        if cell and (names := [name for name in own if name in bound]):
            rows.setdefault(cell, (row, []))[1].extend(names)
    limits = []
    for cell, (row, names) in rows.items():
        value = cell + unit * (plain_number(cell) is not None) + f"/{per}" * bool(per)
        place = f"the file of people, {table.describe(column)(row)}"
        limits.append(_limit(wish, names, value, place))
    _warn_of_period(wish, column, limits, reading)
    return limits


def _warn_of_period(wish: Wish, column: str, limits: list[Limit], reading: Reading) -> None:
    """Warn if a column's heading names a period that is not the one of the limits read from it."""
    heading = words(column)
    named = [period for period, spelled in PERIODS.items() if re.search(spelled, heading)]
    others = [limit.per for limit in limits if [limit.per] != named[:1]]
    if not named or not others or (wish.option, named) == ("rest", ["day"]):
        return
    taken = f"a limit for each {others[0]}" if others[0] else "a limit for the whole plan"
    if wish.option == "rest":
        taken, cure = "the least time between any two jobs", "`rest` knows no periods"
    elif wish.option == "at_least":
        cure = "`at_least` knows no periods"
    elif named[0] in ("day", "week"):
        cure = f"for one in each {named[0]}, give `at_most` {quoted(f'{column}/{named[0]}')}"
    else:
        cure = "`at_most` can be per day or per week only, so plan one such period at a time"
    reading.warnings.append(f"{quoted(column)} is taken as {taken}; {cure}")


def _limit(wish: Wish, names: list[str] | None, value: Any, place: object) -> Limit:
    amount, per = _without_period(value)
    if per and wish.option != "at_most":
        raise InputError(f"{place}, but only `at_most` can be per {per}; leave that out")
    number = plain_number(amount) if wish.option == "rest" else _count(amount)
    size = microseconds(amount) if number is None else number
    if size is None or size < 0:
        forms = "a whole number from 0 up, or " * (wish.option != "rest")
        raise InputError(f"{place}; give {forms}a duration such as 4h")
    return Limit(names, per=per, **{LIMITS[wish.option]: amount})


def refuse_times(arguments: Mapping[str, Any], *, has_times: bool) -> None:
    """For shifts that have only names, refuse all that needs times."""
    limits = [*arguments.get("limits", ())]
    goals = [getattr(goal, "name", goal) for goal in arguments.get("prefer", ())]
    in_hours = any(microseconds(each.most) or microseconds(each.least) for each in limits)
    timed = [
        *(["a table of shifts with times"] * has_times),
        *(f"`{name}`" for name in TIMED if name in arguments),
        *(["`rest`"] * any(limit.rest is not None for limit in limits)),
        *(f"a limit per {limit.per}" for limit in limits if limit.per),
        *(["a limit in hours"] * in_hours),
        *(goal for goal in goals if goal not in ("even-load", "least-cost")),
    ]
    if timed:
        raise InputError(
            f"{timed[0]} needs times, but the poll only names its shifts; head its"
            " columns like Mon 09:00-12:00, or leave that out"
        )
