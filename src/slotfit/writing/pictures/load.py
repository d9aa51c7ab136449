"""The picture of many jobs: the mean number of busy machines over time, against the capacity."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from slotfit.kernels import Ints
from slotfit.model.time import DAY, NEVER, SECOND
from slotfit.model.time.axis import NumberAxis
from slotfit.model.wording import nouns
from slotfit.writing.pictures.ruler import Ruler
from slotfit.writing.pictures.scene import Scene
from slotfit.writing.pictures.style import INK, MACHINES, TROUBLE, WINDOW

MOST_BINS = 400
PEAKS = 24
ROUND_SPANS = [minutes * 60 * SECOND for minutes in (1, 5, 15, 30, 60, 120, 360, 1440, 10_080)]
LONGEST_LISTED = 20 * 366 * DAY


def draw_load(ax: Axes, scene: Scene, x: Ruler) -> None:
    model, length = scene.model, scene.model.calendar.length
    width = _bin_width(scene, x.high - x.low)
    edges = np.array([*range(x.low, x.high, width), x.high])

    def load(which: Any, edges: Ints = edges) -> NDArray[Any]:
        """Return the load in each bin, with each job's work spread between its start and end."""
        since, work = _after(x.low, start[which]), model.length_of(rows[which])
        until = np.maximum(_after(x.low, end[which]), since + np.maximum(work, np.spacing(since)))
        return _averages(since, until, work / (until - since), _after(x.low, edges))

    def layer(values: NDArray[Any], below: NDArray[Any], label: str, colour: str) -> NDArray[Any]:
        if values.any():
            style: dict[str, Any] = {"fill": True, "label": label, "color": colour, "zorder": 2}
            ax.stairs(below + values, x(edges), baseline=below, **style)
        return np.asarray(below + values)

    rows, top = scene.rows, np.zeros(len(edges) - 1)
    marked, placed = scene.marked[rows], scene.start[rows] != NEVER
    start = np.where(placed, scene.start[rows], model.release[rows])
    end = np.where(placed, scene.end[rows], model.deadline[rows])
    usual, trouble = load(~marked), load(marked)
    if scene.stretch:
        top = layer(usual, layer(trouble, top, scene.mark, TROUBLE), f"other {nouns.jobs}", WINDOW)
    else:
        name = "can move" if scene.machine is None else "on time"
        top = layer(trouble, layer(usual, top, name, MACHINES[0]), scene.mark, TROUBLE)
    unit = " time units" if model.axis.kind == "numbers" else ""
    short = width // (PEAKS * length) * length
    if short and not scene.stretch:
        # An average over a day hides the rush hour, so the busiest part of each bin is shown too.
        fine = np.array([*range(x.low, x.high, short), x.high])
        peak = np.zeros(len(top))
        np.maximum.at(peak, edges.searchsorted(fine[:-1], "right") - 1, load(slice(None), fine))
        label = f"busiest {model.axis.say_span(short)}{unit}"
        ax.stairs(peak, x(edges), fill=True, label=label, color=WINDOW, zorder=1)
        top = np.maximum(top, peak)
    if (model.calendar.hours is None or x.high - x.low < LONGEST_LISTED) and not model.unlimited:
        capacity = _capacity(scene, edges)
        ax.stairs(capacity, x(edges), baseline=None, label="capacity", color=INK, zorder=3)
        top = np.maximum(top, np.minimum(capacity, 10 * top.max()))
    ax.set_ylim(0, 1.1 * top.max() or 1)
    what = f"{nouns.jobs} at once" if model.unlimited else f"{nouns.machines} in use"
    ax.set_ylabel(f"{what}, mean over {model.axis.say_span(width)}{unit}")


def _bin_width(scene: Scene, span: int) -> int:
    length = scene.model.calendar.length
    least = max(-(-span // MOST_BINS), length)
    if isinstance(scene.model.axis, NumberAxis) or not SECOND < least <= ROUND_SPANS[-1]:
        return -(-least // length) * length
    return next(width for width in ROUND_SPANS if width >= least)


def _after(zero: int, ticks: Ints) -> NDArray[np.float64]:
    """Subtract in integers where that cannot overflow, so that nearby times stay apart."""
    rough = ticks.astype(float) - zero
    return np.where(np.abs(rough) < 2**62, ticks - zero, rough)


def _averages(
    start: NDArray[Any], end: NDArray[Any], rate: Any, edges: NDArray[Any]
) -> NDArray[Any]:
    """Return each bin's mean of the sum of the rates, each of which lasts from start to end."""
    totals = np.zeros(len(edges))
    for times, sign in ((start, 1), (end, -1)):
        times = np.clip(times, edges[0], edges[-1])
        following = np.maximum(edges.searchsorted(times), 1)
        totals += sign * np.bincount(following, rate * (edges[following] - times), len(edges))
        rates_on = np.cumsum(np.bincount(following, rate, len(edges)))
        totals[1:] += sign * rates_on[:-1] * np.diff(edges)
    return np.round(np.maximum(totals[1:] / np.diff(edges), 0), 9)


def _capacity(scene: Scene, edges: Ints) -> NDArray[Any]:
    low, high = int(edges[0]), int(edges[-1])
    opens, closes = scene.open_periods(low, high)
    changes, level = scene.model.calendar.levels
    cuts = np.unique(np.concatenate([opens, closes, np.clip(changes, low, high), [low, high]]))
    start, end = cuts[:-1], cuts[1:]
    is_open = opens.searchsorted(start, "right") > closes.searchsorted(start, "right")
    machines = level[changes.searchsorted(start, "right") - 1] * is_open
    since, until = _after(low, start), _after(low, end)
    return _averages(since, until, machines.astype(float), _after(low, edges))
