"""The common scale of a problem's times: from the user's values to ticks, and back."""

import math
from dataclasses import dataclass
from datetime import time, timedelta, tzinfo
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints
from slotfit.kernels.sorting.busy_slots import extremes
from slotfit.model.errors import InputError, refuse
from slotfit.model.time import CYCLES, DAY, LIMIT, MONDAY, SECOND, WEEK, YEAR_10000
from slotfit.model.time.parsing.columns import NEVER_HAPPENED, OUT_OF_RANGE, TOO_FINE, NextDay
from slotfit.model.time.parsing.decimals import FLOAT_DIGITS, as_decimal
from slotfit.model.time.parsing.durations import in_words
from slotfit.model.time.parsing.times import STYLES, Times
from slotfit.model.time.parsing.weekdays import clock_text, weekday_text
from slotfit.model.time.zones import Offsets, as_datetime, to_utc, to_wall
from slotfit.model.wording import nouns


@dataclass(frozen=True, slots=True)
class NumberAxis:
    """Times that are plain numbers. A tick is 1 / `per_unit` of the user's unit."""

    per_unit: int = 1
    style: str = "int"
    kind = "numbers"

    def ticks(self, times: Times, limit: int = LIMIT) -> Ints:
        factor = self.per_unit // times.per_unit
        if len(times.ticks):
            low, high = extremes(times.ticks)
            if max(-low, high) * factor > limit:
                beyond = (times.ticks > limit // factor) | (times.ticks < -(limit // factor))
                refuse(beyond, times.describe, OUT_OF_RANGE if factor == 1 else TOO_FINE)
        return times.ticks if factor == 1 else times.ticks * factor

    def values(self, ticks: Ints) -> NDArray[Any]:
        if self.per_unit == 1 and self.style in ("int", "float"):
            return ticks
        if self._fits_floats(int(np.abs(ticks).max(initial=0))):
            return ticks / self.per_unit
        return np.array([self._exact(tick) for tick in ticks.tolist()], object)

    def value(self, tick: int) -> Any:
        if self.per_unit == 1 and self.style in ("int", "float"):
            return tick
        return tick / self.per_unit if self._fits_floats(abs(tick)) else self._exact(tick)

    def _fits_floats(self, largest: int) -> bool:
        places = next((k for k in range(19) if 10**k % self.per_unit == 0), None)
        if self.style not in ("int", "float") or places is None:
            return False
        return bool(largest * (10**places // self.per_unit) < 10**FLOAT_DIGITS)

    def _exact(self, tick: int) -> Any:
        return (Fraction if self.style == "Fraction" else as_decimal)(tick, self.per_unit)

    def say(self, tick: int) -> str:
        exact = as_decimal(tick, self.per_unit)
        return str(exact) if isinstance(exact, Fraction) else f"{exact:f}"

    def say_stretch(self, start: int, end: int) -> str:
        return f"[{self.say(start)}, {self.say(end)})"

    span = value
    say_span = say


@dataclass(frozen=True)
class ClockAxis:
    """Clock times in microseconds: of UTC if `tick_zone` is set, and else of wall time."""

    kind: str
    style: str
    zone: tzinfo | None
    by_days: bool
    reads_unzoned: bool
    """Whether times without a zone can be placed: no time has one, or `timezone` was given."""
    overrun: int = 0
    """How far a plan for one day or one week goes on past its last midnight."""
    per_unit = 1

    @property
    def cycle(self) -> int:
        """The period with which times repeat: a day or a week, or 0 for dates."""
        return CYCLES.get(self.kind, 0)

    @property
    def tick_zone(self) -> tzinfo | None:
        """The zone that turns ticks into wall time, or None if they are wall time already."""
        return None if self.by_days else self.zone

    @property
    def end(self) -> int:
        if self.kind == "dates":
            return self.from_wall(YEAR_10000)
        return (MONDAY if self.kind == "weekdays" else 0) + self.cycle + self.overrun

    def from_wall(self, wall: int) -> int:
        return int(to_utc(np.array([wall]), self.tick_zone)[0])

    def wall(self, ticks: Ints) -> Ints:
        return to_wall(ticks, self.tick_zone)

    def ticks(self, times: Times, limit: int = LIMIT) -> Ints:
        if self.kind == "weekdays":
            return times.ticks + MONDAY
        zoned = np.zeros(len(times.ticks), bool) if times.zoned is None else times.zoned
        unzoned = times.given(~zoned)
        if self.zone is None:
            reason = f"in a zone, unlike the {nouns.jobs}' times; give `timezone`"
            refuse(zoned, times.describe, reason)
            return times.ticks
        if not self.reads_unzoned:
            refuse(unzoned, times.describe, "without a zone, unlike other times; give `timezone`")
        instants, skipped, repeated = Offsets(self.zone, times.ticks).to_utc(times.ticks)
        exact = unzoned if times.whole_day is None else unzoned & ~times.whole_day
        refuse(skipped & exact, times.describe, f"{NEVER_HAPPENED} in {self.zone}; correct it")
        if self.by_days:
            wall = np.where(zoned, to_wall(times.ticks, self.zone), times.ticks)
            midnight = wall // DAY * DAY
            # If the clocks skip midnight, the day's first moment counts as midnight.
            return np.where(to_utc(midnight, self.zone) == to_utc(wall, self.zone), midnight, wall)
        twice = repeated & exact
        if twice.any():
            near = int(times.ticks[twice][0])
            first, second = self._offset(near - DAY), self._offset(near + DAY)
            reason = f"a local time that happened twice in {self.zone}, as the clocks went back"
            cure = f"add {first} for the first, {second} the second"
            refuse(twice, times.describe, f"{reason}; {cure}")
        return np.where(zoned, times.ticks, instants)

    def _offset(self, tick: int) -> str:
        return str(self._datetimes(np.array([tick]))[0].isoformat(timespec="minutes"))[16:]

    def in_dates(self, ticks: Ints) -> bool:
        """Return whether these ticks are best given as dates, without a time of day."""
        in_days = self.kind == "weekdays" or self.style in ("date", "datetime64[D]")
        return self.by_days and in_days and not (ticks % DAY).any()

    def weekdays(self, ticks: Ints) -> tuple[list[str], Ints]:
        """Return the distinct times of a weekly plan as text, and which of them each tick is."""
        distinct, which = np.unique(np.minimum(ticks, self.end), return_inverse=True)
        whole_days = self.in_dates(distinct)
        return [self._weekday(tick, whole_days) for tick in distinct.tolist()], which

    def _weekday(self, tick: int, whole_day: bool) -> str:
        if tick == MONDAY + WEEK == self.end and not whole_day:
            return "Sun 24:00"
        return weekday_text(tick, whole_day=whole_day)

    def values(self, ticks: Ints) -> NDArray[Any]:
        if self.kind == "weekdays":
            texts, which = self.weekdays(ticks)
            return np.fromiter(texts, object, len(texts))[which]
        if self.overrun:
            clocks = map(_time_of_night, np.minimum(ticks, self.end).tolist())
            return np.fromiter(clocks, object, len(ticks))
        if self.in_dates(ticks):
            days = (ticks // DAY).view("datetime64[D]")
            return days.astype(object) if self.style == "date" else days
        if self.zone is None and self.style.startswith("datetime64"):
            return ticks.view("datetime64[us]")
        moments = self._datetimes(ticks)
        if self.kind == "times of day":
            moments = [moment.time() for moment in moments]
        return np.fromiter(moments, object, len(moments))

    def _datetimes(self, ticks: Ints) -> list[Any]:
        if self.by_days:
            ticks = to_utc(ticks, self.zone)
        wall = to_wall(ticks, self.zone)
        moments = np.minimum(wall, YEAR_10000 - 1).view("datetime64[us]").tolist()
        if self.zone is None:
            return list(moments)
        folds = (to_utc(wall, self.zone) != ticks).tolist()
        return [
            moment.replace(tzinfo=self.zone, fold=fold)
            for moment, fold in zip(moments, folds, strict=True)
        ]

    def value(self, tick: int) -> Any:
        return self.values(np.array([tick]))[0]

    def span(self, ticks: int) -> timedelta:
        return timedelta(microseconds=ticks)

    def say(self, tick: int) -> str:
        ticks = np.array([tick])
        if self.kind == "weekdays":
            return self._weekday(tick, self.in_dates(ticks))
        if self.overrun:
            return clock_text(tick)
        wall = self.wall(ticks)
        moment = as_datetime(int(wall[0]))
        text = moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")
        if self.kind == "times of day":
            return "24:00" if tick == DAY else text[11:]
        if self.in_dates(ticks):
            return text[:10]
        repeated = self.tick_zone and Offsets(self.tick_zone, wall).to_utc(wall)[2][0]
        return text + self._offset(tick) if repeated else text

    def say_stretch(self, start: int, end: int) -> str:
        if end > start and self.in_dates(np.array([start, end])):
            first, last = self.say(start), self.say(end - DAY)
            return first if first == last else f"{first} through {last}"
        first, last = self.say(start), self.say(end)
        if self.kind == "weekdays" and start // DAY == end // DAY and " " in first and " " in last:
            last = last[4:]
        same_day = self.kind == "dates" and first[:11] == last[:11] and len(last) > 10
        return f"{first} to {last[11:] if same_day else last}"

    def say_span(self, ticks: int) -> str:
        return in_words(ticks)


def _time_of_night(tick: int) -> time:
    clock = as_datetime(tick).time()
    return clock if tick < DAY else NextDay.fromisoformat(clock.isoformat())


Axis: TypeAlias = NumberAxis | ClockAxis
INTEGERS = NumberAxis()


def number_axis(columns: list[Times], per_unit: int, style: str) -> NumberAxis:
    """Return the coarsest axis that is a multiple of `per_unit` and holds the columns exactly."""
    for times in columns:
        per_unit = math.lcm(per_unit, times.per_unit)
        if times.style in ("Decimal", "Fraction"):
            style = max(style, times.style, key=STYLES.index)
    if per_unit > LIMIT:
        raise InputError(f"the {nouns.jobs}' length is {TOO_FINE}")
    return INTEGERS if (per_unit, style) == (1, "int") else NumberAxis(per_unit, style)


def clock_axis(columns: list[Times], zone: tzinfo | None, length: int, gridded: bool) -> ClockAxis:
    """Return the axis for columns of one kind. The first two set the type of the results."""
    own = next((times.zones[0] for times in columns if times.zones), None)
    kind = columns[0].kind or "dates"
    style = max((times.style for times in columns[:2]), key=STYLES.index)
    in_days = gridded or kind == "weekdays" or style in ("date", "datetime64[D]")
    by_days = in_days and length % DAY == 0
    return ClockAxis(kind, style, zone or own, by_days, zone is not None or own is None)


def tick_size(axis: Axis) -> Fraction:
    """Return a tick in the user's numbers, which on a clock are minutes."""
    return Fraction(1, axis.per_unit if isinstance(axis, NumberAxis) else 60 * SECOND)
