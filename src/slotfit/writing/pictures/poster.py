"""The timetable under its title, and whether it is the picture to draw."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes

from slotfit.model.errors import InputError
from slotfit.model.model import Model
from slotfit.model.results.report import Part
from slotfit.model.wording import counted, nouns, spoken, visible
from slotfit.writing.output import Grouping
from slotfit.writing.pictures.style import as_text
from slotfit.writing.timetable import to_picture
from slotfit.writing.timetable.entries import has_timetable
from slotfit.writing.timetable.layout import MOST_CLASHING, lay_out
from slotfit.writing.timetable.styles import wrapped

POINTS = 72  # An inch has this many points.
# A timetable has at most so many jobs and points of height: by default, and when asked for.
USUAL, UTMOST = (500, 30 * POINTS), (2_000, 200 * POINTS)
SMALLEST_SCALE = 0.65
TITLE_LETTER = 7


class Poster(NamedTuple):
    title: list[str]
    drawing: to_picture.Drawing
    scale: float

    @property
    def inches(self) -> tuple[float, float]:
        title = 0.22 * len(self.title)
        return self.drawing.width / POINTS + 0.15, self.drawing.height / POINTS + 0.25 + title

    def draw(self, ax: Axes) -> Axes:
        to_picture.paint(ax, self.drawing, self.scale)
        ax.set_title("\n".join(self.title), loc="left", size=12, pad=10, **as_text(self.title))
        return ax


def poster_of(
    model: Model,
    parts: Sequence[Part],
    groups: Grouping | None,
    view: str | None,
    ax: Axes | None = None,
    title: str = "",
) -> Poster | None:
    """Return the timetable's picture, or None if another view is asked for or suits better."""
    if model.untimed:
        raise InputError("a picture needs times, but these shifts have none; write HTML or XLSX")
    if view != "timetable" and (view or not _suits(model, parts)):
        return None
    if not all(has_timetable(part.report) for part in parts):
        raise InputError("this answer is no plan, so it has no timetable; choose another `view`")
    most, tallest = UTMOST if view else USUAL
    failed = [part for part in parts if not part.report.feasible]
    if (len(failed) * MOST_CLASHING if failed else len(model)) <= most:
        drawing = to_picture.compose(lay_out(model, parts, groups))
        scale = 1 if ax is None else _scale(ax, drawing)
        if drawing.height <= tallest and (view or scale >= SMALLEST_SCALE):
            lines = [visible(title), *_title(model, failed or parts, groups)]
            letters = int(max(drawing.width * scale, to_picture.NARROWEST) / TITLE_LETTER)
            return Poster([w for line in lines for w in wrapped(line, letters, 3)], drawing, scale)
    if view:
        raise InputError(
            "this timetable is too large for a picture; write it as HTML, or choose another `view`"
        )
    return None


def _suits(model: Model, parts: Sequence[Part]) -> bool:
    """Return whether to draw a timetable unasked. Single windows that clash are clearer as bars."""
    reports = [part.report for part in parts]
    clashing = [len(r.rows) for r in reports if not r.feasible and r.rows is not None]
    if clashing and (model.windows is None or not 1 < max(clashing) <= MOST_CLASHING):
        return False
    return model.axis.kind != "numbers" and len(model) > 0 and all(map(has_timetable, reports))


def _scale(ax: Axes, drawing: to_picture.Drawing) -> float:
    width, height = (pixels * POINTS / ax.figure.dpi for pixels in ax.bbox.size)
    return float(min(width / drawing.width, height / drawing.height, 1.25))


def _title(model: Model, parts: Sequence[Part], groups: Grouping | None) -> list[str]:
    report = parts[0].report
    if groups is None:
        title = report.title()
    elif report.feasible:
        title = f"{counted(len(model), nouns.job)} in {counted(len(groups.names), 'group')}"
    else:
        title = f"No schedule for {len(parts):,} of {counted(len(groups.names), 'group')}"
    caveat = next((part.report.caveat for part in parts if part.report.caveat), "")
    return [visible(title), spoken(caveat) if report.feasible else "Who can come when"]
