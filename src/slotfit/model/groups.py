"""A problem's jobs in groups, each with machines of its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.kernels.sorting.radix_sort import radix_sort
from slotfit.model.arguments.jobs import NO_LABEL, flat
from slotfit.model.errors import InputError, refuse
from slotfit.model.fields import NO_ROWS
from slotfit.model.links import Links
from slotfit.model.model import Model
from slotfit.model.wording import listed, nouns, quoted

EVERY_GROUP = -1


@dataclass(repr=False, eq=False)
class Groups(Sequence[Any]):
    """The groups into which a model's jobs are split. As a sequence, it has each job's label."""

    model: Model
    """The model of all the jobs together. The groups share its axis and its grid."""
    names: list[Any]
    of_job: Ints
    of_capacity_row: Ints | None = None
    """The group that each capacity row is for, or EVERY_GROUP."""

    def __post_init__(self) -> None:
        model, links, people = self.model, self.model.links, self.model.people
        if links is not None:
            refuse(
                self.of_job[links.before] != self.of_job[links.after],
                lambda k: f"{model.name(links.after[k])} after {model.name(links.before[k])}",
                "a link between two groups, which `by` solves apart; remove it, or leave `by` out",
            )
        if people is not None:
            refuse(
                np.bincount(people.person, self._is_apart(people.job, people.person)) > 0,
                lambda person: quoted(people.names[person]),
                "needed in two groups, which `by` solves apart; leave `by` out, and give each"
                f" group's {nouns.jobs} their own named {nouns.machines}",
            )
        for name, job, key in model.couplings(with_goals=False):
            is_apart = self._is_apart(job, key)
            if is_apart.any():
                how = "draws on the same people as" if name == "chosen" else f"is tied by {name} to"
                raise InputError(
                    f"{model.name(job[is_apart.argmax()])} {how} {nouns.a_job} of another group,"
                    " but `by` solves the groups apart; leave `by` out"
                )

    def _is_apart(self, job: Ints, key: Ints) -> Mask:
        """Mark the jobs that are in another group than the last job with the same key."""
        last = np.zeros(key.max(initial=0) + 1, np.int64)
        last[key] = self.of_job[job]
        return np.asarray(self.of_job[job] != last[key])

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
    def rows(self) -> Callable[[int], Ints]:
        """A function that gives the jobs of a group, ascending."""
        return self._index(self.of_job)

    @cached_property
    def _links_of(self) -> Callable[[int], Ints]:
        assert self.model.links is not None
        return self._index(self.of_job[self.model.links.before])

    @cached_property
    def _capacity_rows_of(self) -> Callable[[int], Ints]:
        return self._index(self.of_capacity)

    def _index(self, group_of: Ints) -> Callable[[int], Ints]:
        """Return a function that finds where a group, or EVERY_GROUP, occurs in `group_of`."""
        groups, order = radix_sort(group_of)
        rows = order.astype(np.int64)
        bounds = groups.searchsorted(np.arange(EVERY_GROUP, len(self.names) + 1)).tolist()
        return lambda group: rows[bounds[group + 1] : bounds[group + 2]]

    def having(self, jobs: Mask) -> list[int]:
        return np.flatnonzero(np.bincount(self.of_job[jobs])).tolist()

    @cached_property
    def of_capacity(self) -> Ints:
        """The group of each of the calendar's capacity rows, which may be copies of given rows."""
        owner, rows = self.of_capacity_row, self.model.calendar.capacity
        if owner is None or rows is None:
            return NO_ROWS
        return np.repeat(owner, len(rows) // len(owner))

    def model_of(self, group: int) -> Model:
        model, links, rows = self.model, self.model.links, self.model.calendar.capacity
        if links is not None:  # This saves each group a look through the links of all the others.
            own = self._links_of(group)
            model = replace(model, links=Links(links.before[own], links.after[own]))
        model = model.subset(self.rows(group))
        model = model.with_goals(*(goal.among(model.owners) for goal in model.goals or ()))
        if len(self.of_capacity) and rows is not None:
            own = rows[np.union1d(*map(self._capacity_rows_of, (EVERY_GROUP, group)))]
            model.calendar = replace(model.calendar, capacity=own if len(own) else None)
        return model


def as_groups(model: Model, labels: Any) -> Groups:
    """Split a model's jobs by their labels, with the groups in order of first appearance."""
    if isinstance(labels, Groups) and labels.model is model:
        return labels
    array, missing = flat(labels, "groups", len(model))
    items = list(array) if array.dtype.kind in "mM" else array.tolist()
    absent = np.array([label is None or label != label for label in items], bool)
    refuse(absent if missing is None else absent | missing, "groups, row {}".format, NO_LABEL)
    number: dict[Any, int] = {}
    try:
        of_job = np.array([number.setdefault(label, len(number)) for label in items], np.int64)
    except TypeError:
        raise InputError("`groups` must have one label a job, such as a name or a number") from None
    return Groups(model, list(number), of_job)
