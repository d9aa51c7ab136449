"""Read the jobs and an old plan by the options that either front was given."""

import os
from collections.abc import Mapping
from typing import Any

from slotfit.problem import model_of
from slotfit.reading.formats.source import InMemory
from slotfit.reading.jobs.job_table import NAMED_ROLES
from slotfit.reading.jobs.problem import Jobs, read_jobs
from slotfit.reading.options import Reading
from slotfit.reading.plans.old_plans import OldPlan
from slotfit.reading.plans.plan_files import Headings, has_dates, read_old_plan
from slotfit.reading.tables.roles import JOB_ROLES

ROLES = (*JOB_ROLES, *NAMED_ROLES, "people", "windows")
SETTINGS = (
    *("machines", "slot", "length", "gap", "hours", "country", "timezone"),
    *("capacity", "origin", "until", "available", "busy"),
)


def reading_for(options: Mapping[str, Any]) -> Reading:
    names = ("sheet", "encoding", "date_order", "decimal", "tick", "best", "last_answer", "commas")
    return Reading(**{name: options[name] for name in names if name in options})


def read_given(
    options: Mapping[str, Any], reading: Reading, plan: Any, *, weighted: bool, dated: bool = False
) -> Jobs:
    """If the output is `dated` or the plan is, even a day that all jobs share is kept."""
    asked = {role: options.get(role) for role in ROLES}
    if not weighted and asked["weight"] is None:
        asked["weight"] = ""  # A patient's "70 kg" should not stop a question that has no weights.

    def needs_dates() -> bool:
        can_read_twice = isinstance(plan, InMemory) or bool(plan and os.path.isfile(plan))
        return dated or (can_read_twice and has_dates(plan))

    settings = {name: options.get(name) for name in SETTINGS}
    return read_jobs(options["jobs"], asked, reading, settings, needs_dates=needs_dates)


def headings_of(jobs: Jobs) -> Headings:
    return Headings(jobs.columns.get("id"), jobs.table.frame.columns)


def old_plan_for(jobs: Jobs, source: Any, reading: Reading) -> OldPlan:
    another = reading.for_another_file()
    return read_old_plan(model_of(jobs.problem), source, another, headings_of(jobs))
