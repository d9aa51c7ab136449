"""What can be planned. The choice sets the words used, the first fields and the questions asked."""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from slotfit.model.errors import Doubt
from slotfit.model.wording import phrase, quoted, telling_words_apart
from slotfit.reading.cells.headings import is_stamp, key, keys
from slotfit.reading.cells.table import Table
from slotfit.reading.jobs.problem import Jobs
from slotfit.reading.tables.column_types import holds

TEACHERS = keys("teacher, teachers, tutor, tutors, lehrer, lehrkraft, lehrkräfte")
VOLUNTEERS = phrase("How many volunteers does each {nouns.job} need?")
INTERVIEWERS = phrase("How many interviewers sit in each {nouns.job}?")


class PlanKind(NamedTuple):
    title: str
    brings: str
    """What the table for this kind of plan holds."""
    job: str
    fields: tuple[str, ...]
    settings: Mapping[str, str | bool] = {}

    def wording(self) -> AbstractContextManager[None]:
        """Return a context in which messages are made with this kind's nouns."""
        words = {"job": self.job, "machine": "room", "release": "earliest start"}
        return telling_words_apart(words)


KINDS = {
    "appointments": PlanKind(
        "Appointments",
        "One row for each person, with the times at which they can come",
        "appointment",
        ("slot", "machines", "hours", "id", "release", "deadline"),
    ),
    "rota": PlanKind(
        "A rota",
        "A poll in which volunteers ticked the shifts that they can do",
        "shift",
        ("need", "at_most", "at_least", "teams", "rest", "prefer"),
        {"rota": True},
    ),
    "evening": PlanKind(
        "A parents' evening",
        "One row for each family, with its times and the teachers it wants to see",
        "meeting",
        ("slot", "hours", "each", "id", "rest", "prefer"),
        {"machines": "unlimited"},
    ),
    "interviews": PlanKind(
        "Interviews with panels",
        "The candidates' times, and later a second file with the interviewers'",
        "interview",
        ("slot", "machines", "need", "teams", "at_most", "prefer"),
    ),
    "talks": PlanKind(
        "Talks",
        "One row for each talk, with its length, its speakers and its possible times",
        "talk",
        ("slot", "machines", "hours", "gap", "people", "on"),
    ),
}
USUAL = "appointments"


def questions(
    kind: str, options: Mapping[str, Any], table: Table | None, jobs: Jobs | None
) -> Iterator[Doubt]:
    """Yield the questions of this kind of plan that the options do not answer yet."""
    counts = {str(count): str(count) for count in range(1, 5)}
    is_open = options.keys().isdisjoint
    if kind == "rota" and jobs and is_open(["need"]):
        yield Doubt(VOLUNTEERS, "need", counts, "it varies")
    if kind == "interviews" and options["available"] and is_open(["need", "people", "pool"]):
        yield Doubt(INTERVIEWERS, "need", counts, "it goes by role")
    if kind == "evening" and table and is_open(["each", "people"]):
        names = [n for n in table.frame.columns if not is_stamp(n) and not holds(table, n)]
        usual = [name for name in names if key(name) in TEACHERS][:1]
        if usual:
            question = f"Does {quoted(usual[0])} list whom each family wants to see?"
            yield Doubt(question, "each", {usual[0]: "yes"}, "no")
        question = "Which column lists whom each family wants to see?"
        yield Doubt(question, "each", {name: name for name in names[:30] if name not in usual})
    if kind == "evening" and jobs and is_open(["prefer"]):
        columns = [jobs.columns[role] for role in ("own", "each") if role in jobs.columns]
        answers = {f"{name}=short-waits": name for name in columns or options.get("people", ())}
        if answers:
            yield Doubt("Who should wait as little as possible?", "prefer", answers, "nobody")
