"""Pictures of answers. Matplotlib is imported only when one is drawn."""

import io
import warnings
from typing import IO, TYPE_CHECKING, Literal, get_args

from slotfit.model.errors import InputError, require_extra
from slotfit.model.results.report import Part, Report
from slotfit.model.wording import listed, quoted

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from slotfit.writing.output import Output

View = Literal["timetable", "windows", "load"]


def require_matplotlib() -> None:
    require_extra("plot", "pictures need Matplotlib, from", "matplotlib")


def draw(report: Report, ax: "Axes | None", view: View | None) -> "Axes":
    if view is not None and view not in get_args(View):
        raise InputError(f"`view` is one of {listed(get_args(View))}, not {quoted(view)}")
    require_matplotlib()
    from slotfit.writing.pictures.panel import WIDTH, draw_panel, height_of
    from slotfit.writing.pictures.poster import poster_of
    from slotfit.writing.pictures.scene import scene_of

    def new_axes(size: tuple[float, float]) -> "Axes":
        from matplotlib import pyplot

        return pyplot.subplots(figsize=size, layout="constrained")[1]

    poster = poster_of(report.model, [Part(report)], None, view, ax)
    if poster:
        return poster.draw(ax or new_axes(poster.inches))
    scene = scene_of(report, view=view)
    return draw_panel(ax or new_axes((WIDTH, height_of(scene))), scene)


def save(output: "Output", form: str, file: IO[bytes], view: str | None = None) -> list[str]:
    """Write the picture to `file`, and return any warnings."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from slotfit.writing.pictures.panel import draw_panels
    from slotfit.writing.pictures.poster import poster_of

    figure, picture, notes = Figure(dpi=120, layout="constrained"), io.BytesIO(), []
    with warnings.catch_warnings(record=True) as caught, rc_context({"svg.fonttype": "none"}):
        warnings.simplefilter("always")
        poster = poster_of(output.model, output.parts, output.groups, view, title=output.title)
        if poster:
            figure.set_size_inches(poster.inches)
            poster.draw(figure.subplots())
        else:
            notes = draw_panels(figure, output, view)
        figure.savefig(picture, format=form)
    file.write(picture.getbuffer())
    if form != "svg" and any("missing from" in str(warning.message) for warning in caught):
        notes.append("no installed font has some of the letters; install one, or draw an .svg")
    return notes
