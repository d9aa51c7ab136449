"""Pictures of answers. Matplotlib is imported only when one is drawn."""

import io
import warnings
from typing import IO, TYPE_CHECKING, Literal, get_args

from slotfit.model.errors import InputError, require_extra
from slotfit.model.results.report import Part, Report
from slotfit.model.wording import listed, quoted, shortened, visible

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from slotfit.writing.output import Output

View = Literal["timetable", "windows", "load"]
MOST_PANELS = 4
WIDTH = 10


def require_matplotlib() -> None:
    require_extra("plot", "pictures need Matplotlib, from", "matplotlib")


def draw(report: Report, ax: "Axes | None", view: View | None) -> "Axes":
    if view is not None and view not in get_args(View):
        raise InputError(f"`view` is one of {listed(get_args(View))}, not {quoted(view)}")
    require_matplotlib()
    from slotfit.writing.pictures.panel import draw_panel, height_of
    from slotfit.writing.pictures.poster import poster_of
    from slotfit.writing.pictures.scene import scene_of

    def new_axes(size: tuple[float, float]) -> "Axes":
        from matplotlib import pyplot

        return pyplot.subplots(figsize=size, layout="constrained")[1]

    if poster := poster_of(report.model, [Part(report)], None, view, ax):
        poster.draw(ax := ax or new_axes(poster.inches))
    else:
        scene = scene_of(report, view=view)
        draw_panel(ax := ax or new_axes((WIDTH, height_of(scene))), scene)
    return ax


def save(output: "Output", form: str, file: IO[bytes], view: str | None = None) -> list[str]:
    """Write the picture to `file`, and return any warnings."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from slotfit.writing.pictures.poster import poster_of

    figure, notes = Figure(dpi=120, layout="constrained"), []
    with warnings.catch_warnings(record=True) as caught, rc_context({"svg.fonttype": "none"}):
        warnings.simplefilter("always")
        if poster := poster_of(output.model, output.parts, output.groups, view, title=output.title):
            figure.set_size_inches(poster.inches)
            poster.draw(figure.subplots())
        else:
            notes = _draw_panels(figure, output, view)
        figure.savefig(picture := io.BytesIO(), format=form)
    file.write(picture.getbuffer())
    if form != "svg" and any("missing from" in str(warning.message) for warning in caught):
        notes.append("no installed font has some of the letters; install one, or draw an .svg")
    return notes


def _draw_panels(figure: "Figure", output: "Output", view: str | None) -> list[str]:
    """Draw a panel for each of the first few groups, conflicts first. Returns any warnings."""
    from slotfit.writing.pictures.panel import draw_panel, height_of
    from slotfit.writing.pictures.scene import scene_of
    from slotfit.writing.pictures.style import as_text

    names = [""] if output.groups is None else output.groups.names
    shown = output.first_groups(MOST_PANELS)
    scenes = [scene_of(output.report_of(group), names[group], view) for group in shown]
    heights = [height_of(scene) for scene in scenes]
    figure.set_size_inches(WIDTH, sum(heights) or 1)
    if scenes:
        panels = figure.subplots(len(scenes), squeeze=False, height_ratios=heights)[:, 0]
        for ax, scene in zip(panels, scenes, strict=True):
            draw_panel(ax, scene)
    which = f"the first {len(shown)} of {len(names):,} groups"
    which = (which + ", conflicts first" * (not output.feasible)) * (len(shown) < len(names))
    if lines := list(filter(None, [visible(shortened(output.title, 100)), which.capitalize()])):
        figure.suptitle("\n".join(lines), **as_text(lines))
    return [f"the picture shows {which}"] * bool(which)
