"""A problem with a probe: one job that would take any slot, to see where there is room."""

from dataclasses import replace

import numpy as np

from slotfit.kernels import Ints
from slotfit.model.errors import InputError
from slotfit.model.model import Model, WindowList
from slotfit.model.reductions.domains import domains
from slotfit.model.reductions.unit_jobs import UnitJobs, unit_jobs


def with_probe(model: Model, start: int, end: int) -> Model:
    """Add a job of one slot that needs nobody, and may run anywhere from `start` to `end`."""
    model, opens, closes = _slots(model, start, end)
    lengths = None if model.lengths is None else np.append(model.lengths, model.calendar.length)
    more = np.zeros(len(model) + 1, np.int64)
    larger = replace(model, stored_release=more, stored_deadline=more, lengths=lengths)
    larger = replace(larger, weight=None, ids=None, target=None, goals=None)
    if model.unlimited:
        larger = larger.with_machines(model.calendar.machines + 1)
    return larger.with_windows(_instead(model.window_list(), len(model), opens, closes, None))


def with_any_time_for(model: Model, job: int, start: int, end: int) -> Model:
    """Let a job run at any time from `start` to `end`, on the machines that it had."""
    model, opens, closes = _slots(model, start, end)
    windows = model.window_list()
    own = None if windows.machine is None else np.unique(windows.machine[windows.job == job])
    return model.with_windows(_instead(windows, job, opens, closes, own))


def with_every_slot(model: Model) -> UnitJobs | None:
    """Return the model as unit jobs, or None if that loses slots which could be offered."""
    unit, calendar = unit_jobs(model, whole=True), model.calendar
    return None if unit and calendar.gridded and unit.calendar.length != calendar.length else unit


def on_finest_grid(model: Model) -> Model:
    """Put jobs without a grid on one that holds all their times, so that no fewer fit."""
    calendar, spans = model.calendar, domains(model, whole=True)
    times = [spans.start, spans.end, calendar.levels[0][1:], np.atleast_1d(model.length)]
    sizes = np.array([calendar.length, calendar.origin, *model.durations])
    times += sizes, model.moments
    if len(spans.job):
        times.append(calendar.stretches(int(spans.start.min()), int(spans.end.max()))[2])
    finest = replace(calendar, gridded=True, length=int(np.gcd.reduce(np.concatenate(times))))
    return replace(model, calendar=finest, lengths=np.zeros(len(model), np.int64) + model.length)


def _instead(windows: WindowList, job: int, start: Ints, end: Ints, on: Ints | None) -> WindowList:
    on = np.array([-1]) if on is None or not len(on) else on
    low, high = windows.job.searchsorted([job, job + 1])

    def spliced(column: Ints, values: Ints) -> Ints:
        return np.concatenate([column[:low], values, column[high:]])

    return WindowList(
        spliced(windows.job, np.full(len(start) * len(on), job)),
        spliced(windows.start, np.tile(start, len(on))),
        spliced(windows.end, np.tile(end, len(on))),
        None if windows.machine is None else spliced(windows.machine, np.repeat(on, len(start))),
        joined=windows.joined,
    )


def _slots(model: Model, start: int, end: int) -> tuple[Model, Ints, Ints]:
    """Return the model on its jobs' grid, and windows that hold that grid's slots."""
    calendar, whole = model.calendar, (np.array([start]), np.array([end]))
    if calendar.gridded:
        return model, *whole
    is_listed = model.windows is not None and not model.windows.joined
    if model.lengths is None and not (model.gap or calendar.hours or is_listed):
        times = np.append(domains(model).start, calendar.levels[0][1:])
        phases = np.unique(times % calendar.length)
        if len(phases) <= 1:
            origin = int(phases[0]) if len(phases) else calendar.origin
            return replace(model, calendar=replace(calendar, gridded=True, origin=origin)), *whole
    unit = unit_jobs(replace(model, links=None, people=None, chosen=None, rules=()), whole=True)
    if unit is None or model.lengths is not None:
        raise InputError("the jobs lie on no grid, so there are no slots to offer; give `slot`")
    spacing = unit.calendar.length
    opens, closes = unit.calendar.periods(start, end + spacing - calendar.length)
    return model, opens, closes - spacing + calendar.length
