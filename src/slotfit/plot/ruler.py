"""The time axis of a picture."""

from typing import Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from numpy.typing import NDArray

from slotfit.timeline import DAY, YEAR_1, YEAR_10000
from slotfit.timeline.axis import Axis, NumberAxis


class Ruler:
    """Turns ticks into x: the user's numbers, or Matplotlib's dates. All is cut to the view."""

    def __init__(self, axis: Axis, low: int, high: int) -> None:
        self._axis, self.low, self.high = axis, low, high
        # Floats cannot tell neighbouring slots apart far from zero, so count from the view there.
        is_far = isinstance(axis, NumberAxis) and max(-low, high) > 10**9 * (high - low)
        self._zero = low if is_far else 0

    def __call__(self, ticks: Any) -> NDArray[np.float64]:
        ticks = np.clip(ticks, self.low, self.high) - self._zero
        if isinstance(self._axis, NumberAxis):
            return np.asarray(ticks / self._axis.per_unit)
        ticks = np.clip(ticks, YEAR_1 + 2 * DAY, YEAR_10000 - 2 * DAY)
        return np.asarray(dates.date2num(np.datetime64(0, "us")) + ticks / DAY)  # type: ignore[no-untyped-call]

    def label(self, ax: Axes) -> None:
        ax.set_xlim(*self([self.low, self.high]))
        axis = self._axis
        if isinstance(axis, NumberAxis):
            ax.xaxis.set_major_locator(
                ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=axis.per_unit == 1)
            )
            ax.set_xlabel(f"time after {axis.say(self._zero)}" if self._zero else "time")
            return
        calendar: Any = dates  # Its classes have no annotations.
        zone = axis.tick_zone or "UTC"
        locator = calendar.AutoDateLocator(tz=zone)
        formatter = calendar.ConciseDateFormatter(locator, tz=zone, show_offset=False)
        formatter.formats[2], formatter.zero_formats[2:4] = "%a %d", ["%d %b", "%a %d"]
        if axis.kind == "times of day":
            formatter.zero_formats[3] = "%H:%M"
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(formatter)
        if axis.kind == "dates":
            first, last = axis.say(self.low)[:10], axis.say(self.high - 1)[:10]
            days = first if first == last else f"{first} to {last}"
            ax.set_xlabel(days if axis.zone is None else f"{days}, {axis.zone}")
