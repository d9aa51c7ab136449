"""One result on one pair of axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from slotfit.kernels import Ints
from slotfit.model.time import DAY, NEVER
from slotfit.model.wording import visible
from slotfit.writing.pictures.bars import draw_bars
from slotfit.writing.pictures.load import draw_load
from slotfit.writing.pictures.ruler import Ruler
from slotfit.writing.pictures.scene import Scene
from slotfit.writing.pictures.style import CLOSED, TROUBLE, as_text

LONGEST_SHADED = 100 * DAY


def height_of(scene: Scene) -> float:
    """In inches."""
    return 1.6 + 0.15 * max(len(scene.rows), 5) if scene.as_bars else 4.0


def draw_panel(ax: Axes, scene: Scene) -> None:
    x = Ruler(scene.model.axis, *scene.view())
    (draw_bars if scene.as_bars else draw_load)(ax, scene, x)
    if scene.model.calendar.hours is None or x.high - x.low <= LONGEST_SHADED:
        _shade(ax, x, *_closed(scene, x.low, x.high), label="closed", facecolor=CLOSED, zorder=0)
    if scene.stretches:
        start, end = scene.stretches
        style = {"facecolor": (TROUBLE, 0.08), "edgecolor": TROUBLE, "linestyle": "--", "zorder": 4}
        _shade(ax, x, start, end, label=scene.shade, **style)
    x.label(ax)
    title = visible(scene.title)
    ax.set_title(title, loc="left", **as_text([title]))
    ax.spines[["top", "right"]].set_visible(False)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)


def _closed(scene: Scene, low: int, high: int) -> tuple[Ints, Ints]:
    opens, closes = scene.open_periods(low, high)
    changes, level = scene.model.calendar.levels
    start = np.concatenate([[low], closes, changes[level == 0]])
    end = np.concatenate([opens, [high], np.append(changes[1:], NEVER)[level == 0]])
    visible = np.maximum(start, low) < np.minimum(end, high)
    return start[visible], end[visible]


def _shade(ax: Axes, x: Ruler, start: Ints, end: Ints, **style: Any) -> None:
    if len(start):
        spans = list(zip(x(start).tolist(), (x(end) - x(start)).tolist(), strict=True))
        limits = ax.get_ylim()
        ax.broken_barh(spans, (0, 1), transform=ax.get_xaxis_transform(), **style)
        ax.set_ylim(limits)
