"""The time axis of a picture."""

from typing import Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from numpy.typing import NDArray

from slotfit.model.time import DAY, SECOND, YEAR_1, YEAR_10000
from slotfit.model.time.axis import Axis, ClockAxis, NumberAxis

MOST_MARKS = 7
ROUND_STEPS = [SECOND * 60 * minutes for minutes in (1, 5, 15, 30, 60, 120, 180, 360, 720, 1440)]


class Ruler:
    """A function from ticks to x coordinates, as numbers or dates, clipped to the view."""

    def __init__(self, axis: Axis, low: int, high: int) -> None:
        self._axis, self.low, self.high = axis, low, high
        # Floats cannot tell neighbouring slots apart far from zero, so count from the view there.
        is_far = isinstance(axis, NumberAxis) and max(-low, high) > 10**9 * (high - low)
        self._zero = low if is_far else 0

    def __call__(self, ticks: Any) -> NDArray[np.float64]:
        ticks = np.clip(ticks, self.low, self.high) - self._zero
        if isinstance(self._axis, NumberAxis):
            return np.asarray(ticks / self._axis.per_unit)
        return np.asarray(dates.date2num(np.datetime64(0, "us")) + ticks / DAY)  # type: ignore[no-untyped-call]

    def label(self, ax: Axes) -> None:
        ax.set_xlim(*self([self.low, self.high]))
        axis = self._axis
        if isinstance(axis, NumberAxis):
            locator = ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=axis.per_unit == 1)
            ax.xaxis.set_major_locator(locator)
            ax.set_xlabel(f"time after {axis.say(self._zero)}" if self._zero else "time")
            return
        # Matplotlib looks for marks beyond the view, and knows only the years 1 to 9999.
        reach = self.high - self.low + 2 * DAY
        is_in_range = YEAR_1 < self.low - reach < self.high + reach < YEAR_10000
        if axis.kind == "weekdays" or not is_in_range:
            self._mark_in_words(ax)
        else:
            self._mark_as_dates(ax, axis)
        if axis.kind == "dates":
            first, last = axis.say(self.low)[:10], axis.say(self.high - 1)[:10]
            days = first if first == last else f"{first} to {last}"
            ax.set_xlabel(days if axis.zone is None else f"{days}, {axis.zone}")

    def _mark_in_words(self, ax: Axes) -> None:
        by_days = isinstance(self._axis, ClockAxis) and self._axis.by_days
        least = max(-(-(self.high - self.low) // MOST_MARKS), DAY if by_days else 0)
        step = next((step for step in ROUND_STEPS if step >= least), -(-least // DAY) * DAY)
        marks = [*range(-(-self.low // step) * step, self.high, step)] or [self.low]
        ax.set_xticks(self(marks), [self._axis.say(mark).replace(" ", "\n") for mark in marks])

    def _mark_as_dates(self, ax: Axes, axis: ClockAxis) -> None:
        calendar: Any = dates  # The classes of matplotlib.dates have no annotations.
        zone = axis.tick_zone or "UTC"
        locator = calendar.AutoDateLocator(tz=zone)
        formatter = calendar.ConciseDateFormatter(locator, tz=zone, show_offset=False)
        formatter.formats[2], formatter.zero_formats[2:4] = "%a %d", ["%d %b", "%a %d"]
        if axis.kind == "times of day":
            formatter.zero_formats[3] = "%H:%M"
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(formatter)
