"""Outputs of the library's answers, and shifts without times, which only files can state."""

import polars as pl

from slotfit import Problem
from slotfit.model.problem import model_of, problem_of
from slotfit.model.results.report import Part
from slotfit.model.results.schedule import report_of
from slotfit.questions.groups.by_group import ByGroup, failed_of, parts_of
from slotfit.writing.output import Grouping, Output, Source


def untimed(people, **more):
    given = {"ids": ["Lab A", "Lab B"], "release": [70, 71], "deadline": [71, 72]}
    model = model_of(Problem(**given, people=people, machines="unlimited", **more))
    model.untimed = True
    return problem_of(model)


def as_output(answer):
    if isinstance(answer, ByGroup):
        split, parts, failed = answer._groups, parts_of(answer), failed_of(answer)
        model, groups = split.model, Grouping("site", split.names, split.of_job, split.model_of)
    else:
        parts, failed = [Part(report_of(answer), group=0)], [0] * (not answer)
        model, groups = answer._model, None
    source = Source(pl.DataFrame({"id": list(model.ids)}), "id", (), str, "shifts")
    return Output(model, parts, failed, lambda: parts, lambda k: parts[k].report, source, groups)
