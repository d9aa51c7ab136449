"""What the page shows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from slotfit.changes.changes import Change
from slotfit.changes.editable import EditableSchedule, Place, as_output
from slotfit.changes.records import Records, records_of
from slotfit.changes.ways_out import Way
from slotfit.model.errors import Doubt
from slotfit.model.old_plan import OldPlan
from slotfit.page.inputs import Inputs
from slotfit.reading.cells.table import Table
from slotfit.reading.jobs.problem import Jobs
from slotfit.solvers.time_budget import DEFAULT_LIMIT, TimeBudget
from slotfit.writing.output import Output


@dataclass(frozen=True)
class State:
    inputs: Inputs
    table: Table | None = None
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    fault: str = ""
    doubt: Doubt | None = None
    """The next question to the user. There may be a plan all the same."""
    jobs: Jobs | None = None
    """As they are after the changes."""
    idle: Mapping[Change, str] = field(default_factory=dict)
    """The changes that could not be made, and why."""
    old: OldPlan | None = None
    """The plan that people were told, or else the one that was loaded as the old plan."""
    command: str = "solve"
    answer: Output | None = None
    ways: Sequence[Way] | None = None
    """None until they have been looked for."""
    editable: EditableSchedule | None = None
    is_changed: bool = False
    """Whether `editable` is not simply the answer to `command`."""
    is_edited: bool = False
    """Whether the user has worked on the plan, so that the next one should stay near it."""
    lost: Records = ()
    """The pins that held no longer when it was planned."""
    before: OldPlan | None = None
    """The plan before the last move, or before it was planned again."""
    moved: int | None = None
    """The job of the last move."""
    selected: int | None = None
    places: Sequence[Place] = ()
    has_all_places: bool = True
    """False while only the free ones are known."""
    proposal: EditableSchedule | None = None
    """A move that changes other jobs too, and waits for a yes."""
    swaps: Sequence[Change] = ()
    """The ways to hand over one person's job."""
    found: Sequence[tuple[int, str]] = ()
    """The jobs that match a search for a name, each in words."""

    def budget(self) -> TimeBudget:
        return TimeBudget(self.inputs.options.get("time_limit", DEFAULT_LIMIT))

    def output(self, *, on_screen: bool) -> Output:
        """The plan, marked where it is not the old one. On screen the last step may count."""
        assert self.answer
        if not (self.editable and self.is_changed):
            return self.answer
        since = (self.before if on_screen and not self.inputs.told else None) or self.old
        return as_output(self.editable, self.answer, since, pins=on_screen)

    def records(self) -> Records:
        """The plan on the screen, or else the last one that was edited."""
        if not (plan := self.editable):
            return self.inputs.kept
        own = OldPlan(plan.plan)
        return records_of(plan.model, own, plan.pinned)

    def carried(self) -> Inputs:
        """The inputs from which to plan again without losing work."""
        return replace(self.inputs, kept=self.records()) if self.is_edited else self.inputs

    def deselected(self) -> "State":
        state = replace(self, selected=None, places=(), has_all_places=True)
        return replace(state, proposal=None, swaps=(), found=())
