"""A problem's jobs in groups, each with machines of its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.kernels.sorting.radix_sort import radix_sort
from slotfit.model.arguments import flat
from slotfit.model.errors import InputError, refuse
from slotfit.model.links import Links
from slotfit.model.model import Model
from slotfit.model.wording import listed, quoted

EVERY_GROUP = -1


@dataclass(repr=False, eq=False)
class Groups(Sequence[Any]):
    """As a sequence, it has the label of each job."""

    model: Model
    """All the jobs together. The groups share its axis and its grid."""
    names: list[Any]
    of_job: Ints
    of_capacity_row: Ints | None = None
    """The group that each capacity row is for, or EVERY_GROUP."""

    def __post_init__(self) -> None:
        model = self.model
        if (links := model.links) is not None:
            refuse(
                self.of_job[links.before] != self.of_job[links.after],
                lambda k: f"{model.name(links.after[k])} after {model.name(links.before[k])}",
                "a link between two groups, which `by` solves apart; remove it, or leave `by` out",
            )
        if (people := model.people) is not None:
            group = self.of_job[people.job]
            (some := np.zeros(len(people.names), np.int64))[people.person] = group
            refuse(
                np.bincount(people.person, group != some[people.person], len(some)) > 0,
                lambda person: quoted(people.names[person]),
                "needed in two groups, which `by` solves apart; leave `by` out, and give each"
                " group's jobs their own named machines",
            )
        for name, job, key in model.couplings(with_goals=False):
            (some := np.zeros(key.max(initial=0) + 1, np.int64))[key] = self.of_job[job]
            if (is_apart := self.of_job[job] != some[key]).any():
                how = "draws on the same people as" if name == "chosen" else f"is tied by {name} to"
                raise InputError(
                    f"{model.name(job[is_apart.argmax()])} {how} a job of another group, but `by`"
                    " solves the groups apart; leave `by` out"
                )

    def __len__(self) -> int:
        return len(self.of_job)

    def __getitem__(self, row: Any) -> Any:
        groups = self.of_job[row]
        return [self.names[k] for k in groups] if groups.ndim else self.names[groups]

    def __repr__(self) -> str:
        return f"<Groups: {listed(self.names)}>"

    @cached_property
    def number(self) -> dict[Any, int]:
        return {name: group for group, name in enumerate(self.names)}

    @cached_property
    def _members(self) -> tuple[Ints, list[int]]:
        return self._sorted(self.of_job)

    @cached_property
    def _link_members(self) -> tuple[Ints, list[int]]:
        assert self.model.links is not None
        return self._sorted(self.of_job[self.model.links.before])

    @cached_property
    def _capacity_members(self) -> tuple[Ints, list[int]]:
        return self._sorted(self.of_capacity)

    def _sorted(self, group_of: Ints) -> tuple[Ints, list[int]]:
        """The stable order by group, and where in it each group begins."""
        groups, order = radix_sort(group_of)
        return order.astype(np.int64), groups.searchsorted(np.arange(len(self.names) + 1)).tolist()

    def _with_own_links(self, group: int) -> Model:
        """So that a group does not have to look through the links of all the others."""
        if (links := self.model.links) is None:
            return self.model
        order, bounds = self._link_members
        own = order[bounds[group] : bounds[group + 1]]
        return replace(self.model, links=Links(links.before[own], links.after[own]))

    def rows(self, group: int) -> Ints:
        order, bounds = self._members
        return order[bounds[group] : bounds[group + 1]]

    def having(self, jobs: Mask) -> list[int]:
        return np.flatnonzero(np.bincount(self.of_job[jobs])).tolist()

    @cached_property
    def of_capacity(self) -> Ints:
        """As `of_capacity_row`, for the calendar, which may hold several copies of each row."""
        owner, rows = self.of_capacity_row, self.model.calendar.capacity
        if owner is None or rows is None:
            return np.empty(0, np.int64)
        return np.repeat(owner, len(rows) // len(owner))

    def model_of(self, group: int) -> Model:
        model = self._with_own_links(group).subset(self.rows(group))
        model = model.with_goals(*(goal.among(model.owners) for goal in model.goals or ()))
        if len(self.of_capacity) and (rows := model.calendar.capacity) is not None:
            order, bounds = self._capacity_members
            shared, own = order[: bounds[0]], order[bounds[group] : bounds[group + 1]]
            own = rows[np.sort(np.concatenate([shared, own]))]
            model.calendar = replace(model.calendar, capacity=own if len(own) else None)
        return model


def as_groups(model: Model, labels: Any) -> Groups:
    """Groups come in the order in which their labels first appear."""
    if isinstance(labels, Groups) and labels.model is model:
        return labels
    array, missing = flat(labels, "groups", len(model))
    items = list(array) if array.dtype.kind in "mM" else array.tolist()
    absent = np.array([label is None or label != label for label in items], bool)
    refuse(
        absent if missing is None else absent | missing,
        "groups, row {}".format,
        "missing; give a label",
    )
    number: dict[Any, int] = {}
    try:
        of_job = np.array([number.setdefault(label, len(number)) for label in items], np.int64)
    except TypeError:
        raise InputError("`groups` must have one label a job, such as a name or a number") from None
    return Groups(model, list(number), of_job)
