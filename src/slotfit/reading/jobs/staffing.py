"""The options on people to choose, limits and goals, as arguments of Problem."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from slotfit.model.arguments.choices import AnyOf, Goal, Limit
from slotfit.model.errors import InputError
from slotfit.model.time.parsing.durations import microseconds, plain_number
from slotfit.model.wording import counted, nearest_spelling, nouns, quoted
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


class Spec(NamedTuple):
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


def take_specs(arguments: dict[str, Any]) -> list[Spec]:
    """Take the options on people, limits and goals out of `arguments`."""
    specs = []
    for option in ("need", *LIMITS, "prefer", "teams"):
        for value in several(arguments.pop(option, None)):
            who = ""
            if isinstance(value, str):
                who, _, value = map(str.strip, value.rpartition("="))
            specs.append(Spec(option, who or None, value))
    return specs


def has_need(specs: Sequence[Spec]) -> bool:
    return any(spec.option == "need" for spec in specs)


def columns_named(specs: Sequence[Spec], *options: str) -> list[str]:
    own = [spec.value for spec in specs if spec.option in options and spec.is_column]
    return [name for value in own for name in (value, _without_period(value)[0])]


def _without_period(value: Any) -> tuple[Any, str | None]:
    found = PER.fullmatch(value) if isinstance(value, str) else None
    return (found[1], found[2].lower()) if found else (value, None)


class Staff:
    """The people in the file of people, their teams, and the other names that WHO may stand for."""

    def __init__(
        self,
        file: RawPresence | None,
        owners: list[list[str]],
        columns: Mapping[str, Sequence[str]],
        specs: Sequence[Spec],
    ) -> None:
        """Take the names in each row of the file (`owners`) and in the jobs' `columns`."""
        self.file, self.owners = file, owners
        self.names = list(dict.fromkeys(name for own in owners for name in own))
        teams: dict[str, tuple[str, dict[str, None]]] = {}
        for spec in (spec for spec in specs if spec.option == "teams"):
            table, column = self.column(spec, spec.value)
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
        """Return the right spelling of a team, heading or name, and the people it stands for."""
        name = who if who in self._groups else self._spelled.get(who.casefold())
        if name is None:
            cure = "" if self.teams else ". A column of teams must be named with `teams`"
            raise InputError(
                f"{place}, but no team, person or column of people is called {quoted(who)};"
                f" {nearest_spelling(who, self._groups)}{cure}".replace("?.", "?")
            )
        return name, self._groups[name]

    def column(self, spec: Spec, *spellings: str) -> tuple[Table, str]:
        if self.file is None:
            raise InputError(
                f"{spec}, which must then be a column of a file of people; give it as `available`"
            )
        names = self.file.table.frame.columns
        name = next((each for each in spellings if words(each) in map(words, names)), spellings[-1])
        try:
            return self.file.table, named_column(names, spec.option, name)
        except InputError as error:
            raise InputError(f"the file of people {error}") from None


def read_needs(
    specs: Sequence[Spec],
    staff: Staff,
    jobs: Table,
    pools: Sequence[tuple[str, ...] | None],
    reading: Reading,
) -> list[list[AnyOf]]:
    """Return each job's needs. A job's pool, unless it is None, says who may be chosen."""
    needs: list[list[AnyOf]] = [[] for _ in pools]
    for spec in (spec for spec in specs if spec.option == "need"):
        role, team = staff.group(spec.who, spec) if spec.who else (None, staff.names)
        members = set(team)
        lists = {p: team if p is None else [n for n in p if n in members] for p in set(pools)}
        for own, pool, count in zip(needs, pools, _counts(spec, jobs, reading), strict=True):
            own.append(AnyOf(lists[pool], count, role))
    return needs


def read_pools(
    jobs: Table, column: str, staff: Staff, reading: Reading
) -> list[tuple[str, ...] | None]:
    """Return the people whom each cell allows, by name or by team. An empty cell allows all."""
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


def _counts(spec: Spec, jobs: Table, reading: Reading) -> list[int]:
    if not spec.is_column:
        count = _count(spec.value)
        if count is None:
            cure = f"give a whole number from 0 up, or a column of the {nouns.jobs}"
            raise InputError(f"{spec}; {cure}")
        return [count] * jobs.frame.height
    if not jobs.frame.width > 1:
        raise InputError(f"{spec}; give a number, or a column of a table given as `shifts`")
    try:
        column = named_column(jobs.frame.columns, "need", spec.value)
    except InputError as error:
        raise InputError(f"the table of {nouns.jobs} {error}") from None
    counts = [_count(cell or 0) for cell in jobs.text(column)]
    reason = "not a number of people; write a whole number from 0 up"
    jobs.refuse(column, [count is None for count in counts], reason)
    blanks = jobs.cells(column).null_count()
    if blanks:
        reading.warn(f"{counted(blanks, 'blank')} under {quoted(column)} taken as 0")
    return [count or 0 for count in counts]


def _count(value: Any) -> int | None:
    number = plain_number(value)
    return int(number) if number is not None and number >= 0 and number.denominator == 1 else None


def read_limits(
    specs: Sequence[Spec], staff: Staff, involved: set[str], reading: Reading
) -> dict[str, list[Any]]:
    """Return the arguments `limits` and `prefer`, which name only people `involved` in a job."""
    found: dict[str, list[Any]] = {"limits": [], "prefer": []}
    for spec in (spec for spec in specs if spec.option in (*LIMITS, "prefer")):
        names = spec.who and [name for name in staff.group(spec.who, spec)[1] if name in involved]
        if names == []:
            reading.warn(f"{spec}, but {quoted(spec.who)} can be in no {nouns.job}")
        elif spec.option == "prefer":
            found["prefer"].append(Goal(spec.value, names) if names else spec.value)
        elif spec.is_column:
            found["limits"] += _own_limits(spec, staff, set(names or involved), reading)
        else:
            found["limits"].append(_limit(spec, names or None, spec.value, spec))
    return found


def _own_limits(spec: Spec, staff: Staff, bound: set[str], reading: Reading) -> list[Limit]:
    """Read limits from a column of the file of people. An empty cell sets none."""
    heading, per = _without_period(spec.value)
    table, column = staff.column(spec, spec.value, heading)
    unit = next((unit for unit, named in UNITS.items() if re.search(named, words(column))), "")
    if unit:
        reading.note(f"plain numbers under {quoted(column)} are durations, like 4{unit}")
    rows: dict[str, tuple[int, list[str]]] = {}
    for row, (own, cell) in enumerate(zip(staff.owners, table.text(column), strict=True)):
        names = [name for name in own if name in bound]
        if cell and names:
            rows.setdefault(cell, (row, []))[1].extend(names)
    limits = []
    for cell, (row, names) in rows.items():
        amount = cell if plain_number(cell) is None else cell + unit
        value = f"{amount}/{per}" if per else amount
        place = f"the file of people, {table.describe(column)(row)}"
        limits.append(_limit(spec, names, value, place))
    _warn_of_period(spec, column, limits, reading)
    return limits


def _warn_of_period(spec: Spec, column: str, limits: list[Limit], reading: Reading) -> None:
    """Warn if a column's heading names a period that is not the one of the limits read from it."""
    heading = words(column)
    named = [period for period, spelled in PERIODS.items() if re.search(spelled, heading)]
    others = [limit.per for limit in limits if [limit.per] != named[:1]]
    if not named or not others or (spec.option, named) == ("rest", ["day"]):
        return
    taken = f"a limit for each {others[0]}" if others[0] else "a limit for the whole plan"
    if spec.option == "rest":
        taken, cure = f"the least time between any two {nouns.jobs}", "`rest` knows no periods"
    elif spec.option == "at_least":
        cure = "`at_least` knows no periods"
    elif named[0] in ("day", "week"):
        cure = f"for one in each {named[0]}, give `at_most` {quoted(f'{column}/{named[0]}')}"
    else:
        cure = "`at_most` can be per day or per week only, so plan one such period at a time"
    reading.warn(f"{quoted(column)} is taken as {taken}; {cure}")


def _limit(spec: Spec, names: list[str] | None, value: Any, place: object) -> Limit:
    amount, per = _without_period(value)
    if per and spec.option != "at_most":
        raise InputError(f"{place}, but only `at_most` can be per {per}; leave that out")
    number = plain_number(amount) if spec.option == "rest" else _count(amount)
    size = microseconds(amount) if number is None else number
    if size is None or size < 0:
        forms = "" if spec.option == "rest" else "a whole number from 0 up, or "
        raise InputError(f"{place}; give {forms}a duration such as 4h")
    return Limit(names, per=per, **{LIMITS[spec.option]: amount})


def refuse_times(arguments: Mapping[str, Any], *, has_times: bool) -> None:
    """Refuse whatever needs times, for shifts that have only names."""
    limits = [*arguments.get("limits", ())]
    goals = [getattr(goal, "name", goal) for goal in arguments.get("prefer", ())]
    in_hours = any(microseconds(each.most) or microseconds(each.least) for each in limits)
    timed = ["a table of shifts with times"] if has_times else []
    timed += [f"`{name}`" for name in TIMED if name in arguments]
    timed += ["`rest`" for limit in limits if limit.rest is not None]
    timed += [f"a limit per {limit.per}" for limit in limits if limit.per]
    timed += ["a limit in hours"] if in_hours else []
    timed += [goal for goal in goals if goal not in ("even-load", "least-cost")]
    if timed:
        raise InputError(
            f"{timed[0]} needs times, but the poll only names its shifts; head its"
            " columns like Mon 09:00-12:00, or leave that out"
        )
