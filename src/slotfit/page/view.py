"""The session as a page. Jinja escapes everything but the timetable, which escapes itself."""

from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from slotfit.changes.moving import MOST_PLACES
from slotfit.changes.planning import preview
from slotfit.model.problem import model_of
from slotfit.model.wording import counted, nouns, printable, shortened, spoken
from slotfit.page import editing_view, fields, guard
from slotfit.page.downloads import FORMS, command_for
from slotfit.page.examples import EXAMPLES
from slotfit.page.inputs import FILES
from slotfit.page.kinds import KINDS
from slotfit.page.session import Session
from slotfit.page.state import State
from slotfit.reading import declared as options
from slotfit.reading.options import several
from slotfit.writing.output import Output
from slotfit.writing.timetable.to_html import fragment

ROWS_SHOWN, COLUMNS_SHOWN, GROUPS_SHOWN, MOST_FOUND = 4, 40, 8, 30
ROLES = fields.LABELS | {"own": "Name", "day": "Day", "end_day": "Last day", "window": "Times"}

TEMPLATES = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.globals.update(
    options=options,
    fields=fields,
    guard=guard,
    FILES=FILES,
    FORMS=FORMS,
    EXAMPLES=EXAMPLES,
    KINDS=KINDS,
    MOST_FOUND=MOST_FOUND,
    MOST_PLACES=MOST_PLACES,
    counted=counted,
    nouns=nouns,
    spoken=spoken,
)
TEMPLATES.filters.update(
    words=fields.in_page_words, sentence=lambda text: text[:1].upper() + text[1:]
)


class FirstRows(NamedTuple):
    headings: list[str]
    rows: list[list[str]]
    roles: dict[str, str]
    """What each heading was taken for."""


def render(session: Session) -> str:
    with session.lock:
        state = session.state
        context = {name: getattr(session, name) for name in ("version", "work", "notice", "focus")}
        context |= {"state": state, "inputs": state.inputs, "can_undo": bool(session.history)}
    context |= {"preview": _first_rows(state), "gist": _gist(state), "headings": _headings(state)}
    context |= {"kind": KINDS[state.inputs.kind], "draft": state.draft}
    context |= _answer(state) if state.draft.answer else {}
    context |= editing_view.context(state)
    return TEMPLATES.get_template("page.html").render(context)


def best_so_far(session: Session) -> str:
    state, best = session.state, session.work and session.work.best
    output = preview(state.request(), best()) if best and state.jobs else None
    return fragment(output) if output else ""


def _first_rows(state: State) -> FirstRows | None:
    if state.table is None:
        return None
    frame, columns = state.table.frame, state.jobs.columns if state.jobs else {}
    top = frame[:ROWS_SHOWN, :COLUMNS_SHOWN]
    rows = [["" if cell is None else shortened(str(cell)) for cell in row] for row in top.rows()]
    roles = {name: ROLES.get(role, role) for role, name in columns.items()}
    roles |= dict.fromkeys(several(state.inputs.settings.get("people")), ROLES["people"])
    return FirstRows(top.columns, rows, {k: v for k, v in roles.items() if k in frame.columns})


def _headings(state: State) -> list[str]:
    """Return the headings to choose from: those of the table, and those of a rota's shifts."""
    shifts = state.jobs.table if state.jobs and "shifts" in state.inputs.files else None
    tables = filter(None, [state.table, shifts])
    return list(dict.fromkeys(name for table in tables for name in table.frame.columns))


def _gist(state: State) -> list[str]:
    if state.jobs is None:
        return []
    model, hours = model_of(state.jobs.problem), state.inputs.settings.get("hours")
    gist = [counted(len(model), nouns.job)]
    if model.lengths is None and not model.untimed:
        gist.append(f"{model.axis.say_span(model.calendar.length)} each")
    if not model.unlimited:
        gist.append(counted(model.calendar.machines, nouns.machine))
    if hours:
        gist.append(printable(hours))
    return gist + [printable(file.name) for k, file in state.inputs.files.items() if k != "jobs"]


def _answer(state: State) -> dict[str, Any]:
    output, places = state.draft.output(on_screen=True), editing_view.other_places(state)
    timetable = fragment(output, interactive=True, selected=state.selected, places=places)
    return {
        "sentences": _sentences(output),
        "details": _details(output),
        "timetable": Markup(timetable),
        "command": command_for(state),
    }


def _sentences(output: Output) -> list[str]:
    if output.groups is None:
        return [output.report_of(0).sentence()]
    names, shown = output.groups.names, output.first_groups(GROUPS_SHOWN)
    lines = [f"{printable(names[k])}: {output.report_of(k).sentence()}" for k in shown]
    return [*lines, f"{len(names):,} groups in all"] if len(names) > len(shown) else lines


def _details(output: Output) -> dict[str, list[str]]:
    """Return the lines about open places, loads and the like, by their headings."""
    details: dict[str, list[str]] = {}
    for group in output.first_groups(GROUPS_SHOWN):
        name = f"{printable(output.groups.names[group])}: " if output.groups else ""
        for heading, lines in output.report_of(group).details().items():
            details.setdefault(heading, []).extend(name + line for line in lines[:MOST_FOUND])
    return details
