"""The picture of a few jobs: a row for each, with its window as a light bar and its slot inside."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from slotfit.kernels import Mask
from slotfit.model.time import NEVER
from slotfit.model.time.intervals import spread
from slotfit.model.wording import nouns, shortened, some_of, visible
from slotfit.writing.pictures.ruler import Ruler
from slotfit.writing.pictures.scene import Scene
from slotfit.writing.pictures.style import INK, MACHINES, TROUBLE, TROUBLE_LIGHT, WINDOW, as_text


def draw_bars(ax: Axes, scene: Scene, x: Ruler) -> None:
    model = scene.model
    when = np.where(scene.start == NEVER, model.release, scene.start)[scene.rows]
    rows = scene.rows[np.lexsort((model.deadline[scene.rows], when))]
    y = np.arange(len(rows))
    marked, placed = scene.marked[rows], scene.start[rows] != NEVER

    def bars(which: Mask, solid: bool, label: str, colour: str, **style: Any) -> None:
        if which.any():
            at, begin, end = y[which], scene.start[rows[which]], scene.end[rows[which]]
            if not solid:
                windows, jobs = model.window_list(), rows[which]
                k, own = spread(*windows.job.searchsorted([jobs, jobs + 1]))
                at, begin, end = at[k], windows.start[own], windows.end[own]
            left, right = x(begin), x(end)
            # An edge keeps a bar visible however short it is.
            style = {"edgecolor": colour, "linewidth": 0.8, "zorder": 2 + solid, **style}
            ax.barh(at, np.maximum(right - left, 0), 0.7, left, label=label, color=colour, **style)

    unplaced, hatched = marked & ~placed, {"edgecolor": TROUBLE, "hatch": "////"}
    bars(~unplaced, False, "window", WINDOW)
    bars(unplaced, False, scene.mark, TROUBLE_LIGHT, **hatched)
    if scene.machine is None:
        bars(placed & ~marked, True, "room to move", MACHINES[0])
        bars(placed & marked, True, scene.mark, TROUBLE)
    else:
        machine = scene.machine[rows]
        most = int(machine.max(initial=0)) + 1
        for k, colour in enumerate(MACHINES[:most]):
            more = ", ..." if k + len(MACHINES) < most else ""
            label = "slot" if most == 1 else f"{nouns.machine} {k + 1}{more}"
            bars(placed & (machine % len(MACHINES) == k), True, label, colour)
        bars(placed & marked, True, scene.mark, "none", linewidth=2, **hatched)
        for k in np.flatnonzero(placed & (most > len(MACHINES))).tolist():
            right = float(x(scene.end[rows[k]]))
            ax.text(right, k, f" {machine[k] + 1}", va="center", size=7, color=INK)
    names = [visible(shortened(scene.model.name(row), 30)) for row in rows]
    if scene.chosen is not None:
        for k, crew in enumerate(scene.chosen[rows]):
            names[k] += f": {visible(some_of(list(map(shortened, crew)), 4))}" if crew else ""
    ax.set_yticks(y, names, size=8, **as_text(names))
    for tick, is_marked in zip(ax.get_yticklabels(), marked, strict=True):
        tick.set_color(TROUBLE if is_marked else INK)
    ax.set_ylim(max(len(rows), 1) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
