"""Draw each result as a panel: bars or a load over time, on one pair of axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from slotfit.kernels import Ints
from slotfit.model.time import DAY, NEVER
from slotfit.model.wording import shortened, visible
from slotfit.writing.output import Output
from slotfit.writing.pictures.bars import draw_bars
from slotfit.writing.pictures.load import draw_load
from slotfit.writing.pictures.ruler import Ruler
from slotfit.writing.pictures.scene import Scene, scene_of
from slotfit.writing.pictures.style import CLOSED, TROUBLE, as_text

LONGEST_SHADED = 100 * DAY
MOST_PANELS = 4
WIDTH = 10


def draw_panels(figure: Figure, output: Output, view: str | None) -> list[str]:
    """Draw a panel for each of the first few groups, conflicts first, and return any warnings."""
    names = [""] if output.groups is None else output.groups.names
    shown = output.first_groups(MOST_PANELS)
    scenes = [scene_of(output.report_of(group), names[group], view) for group in shown]
    heights = [height_of(scene) for scene in scenes]
    figure.set_size_inches(WIDTH, sum(heights) or 1)
    if scenes:
        panels = figure.subplots(len(scenes), squeeze=False, height_ratios=heights)[:, 0]
        for ax, scene in zip(panels, scenes, strict=True):
            draw_panel(ax, scene)
    which = f"the first {len(shown)} of {len(names):,} groups" if len(shown) < len(names) else ""
    if which and not output.feasible:
        which += ", conflicts first"
    lines = list(filter(None, [visible(shortened(output.title, 100)), which.capitalize()]))
    if lines:
        figure.suptitle("\n".join(lines), **as_text(lines))
    return [f"the picture shows {which}"] if which else []


def height_of(scene: Scene) -> float:
    """Return the height of the scene's panel in inches."""
    return 1.6 + 0.15 * max(len(scene.rows), 5) if scene.as_bars else 4.0


def draw_panel(ax: Axes, scene: Scene) -> Axes:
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
    return ax


def _closed(scene: Scene, low: int, high: int) -> tuple[Ints, Ints]:
    opens, closes = scene.open_periods(low, high)
    changes, level = scene.model.calendar.levels
    start = np.concatenate([[low], closes, changes[level == 0]])
    end = np.concatenate([opens, [high], np.append(changes[1:], NEVER)[level == 0]])
    in_view = np.maximum(start, low) < np.minimum(end, high)
    return start[in_view], end[in_view]


def _shade(ax: Axes, x: Ruler, start: Ints, end: Ints, **style: Any) -> None:
    if len(start):
        spans = list(zip(x(start).tolist(), (x(end) - x(start)).tolist(), strict=True))
        limits = ax.get_ylim()
        ax.broken_barh(spans, (0, 1), transform=ax.get_xaxis_transform(), **style)
        ax.set_ylim(limits)
