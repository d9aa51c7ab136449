"""The plan that a planner is working on, and what they have done to it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from slotfit.changes.changes import Change
from slotfit.changes.editable import EditableSchedule, as_output
from slotfit.changes.records import Records, overlaid, records_of
from slotfit.model.old_plan import OldPlan
from slotfit.writing.output import Output


class Edits(NamedTuple):
    """A planner's work, all as text, so that it can be saved and holds for a later table."""

    changes: tuple[Change, ...] = ()
    kept: Records = ()
    """The plan to stay near, with its pins."""
    told: Records = ()
    """The plan as people know it, if there have been changes."""

    def for_old_plan(self) -> "Edits":
        """Keep only the changes and the pins, since a loaded old plan counts for more."""
        return Edits(self.changes, tuple(each for each in self.kept if each.pinned))


@dataclass(frozen=True)
class Draft:
    edits: Edits
    old: OldPlan | None = None
    """The plan that people were told, or else the one that was loaded as the old plan."""
    answer: Output | None = None
    editable: EditableSchedule | None = None
    """The plan, unless the answer is that no schedule exists."""
    is_changed: bool = False
    """Whether `editable` is not simply the answer to the question that was asked."""
    is_edited: bool = False
    """Whether the user has worked on the plan, so that the next one should stay near it."""
    lost: Records = ()
    """The pins that could not be kept when the plan was made."""
    before: OldPlan | None = None
    """The plan before the last move, or before it was planned again."""

    def output(self, *, on_screen: bool) -> Output:
        """Return the plan with its changes marked. On screen, they may be the last step's."""
        assert self.answer
        if not (self.editable and self.is_changed):
            return self.answer
        shows_last_step = on_screen and self.before and not self.edits.told
        since = self.before if shows_last_step else self.old
        return as_output(self.editable, self.answer, since, pins=on_screen)

    def records(self) -> Records:
        """Return this plan as text or, if there is none, the last one that was edited."""
        if not self.editable:
            return self.edits.kept
        return records_of(self.editable.model, OldPlan(self.editable.plan), self.editable.pinned)

    def carried(self) -> Edits:
        """Return the edits from which to plan again without losing work."""
        return self.edits._replace(kept=self.records()) if self.is_edited else self.edits

    def adding(self, change: Change) -> Edits:
        """Return the edits with one more change. People are taken to know the plan before it."""
        now, others = self.records(), (each for each in self.edits.changes if each != change)
        return Edits((*others, change), now, self.edits.told or now)

    def withdrawing(self, change: Change) -> Edits:
        """Return the edits without a change. All but the pins go back to what people were told."""
        now = self.records()
        told = self.edits.told or now
        kept = overlaid(now, (each._replace(pinned=False) for each in told))
        kept = overlaid(kept, (each for each in now if each.pinned))
        return Edits(tuple(each for each in self.edits.changes if each != change), kept, told)

    def with_move(self, moved: EditableSchedule) -> "Draft":
        """Take a schedule that the user has seen and agreed to, so that it needs no caveat."""
        assert self.editable
        draft = replace(self, editable=replace(moved, caveat=""), is_changed=True, is_edited=True)
        return replace(draft, before=self.editable.as_old_plan(), lost=())

    def all_told(self) -> "Draft":
        """Count all later changes from this plan, which everybody now knows."""
        assert self.editable
        edits = self.edits._replace(told=self.records())
        return replace(self, edits=edits, old=self.editable.as_old_plan())
