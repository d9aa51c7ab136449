"""Checks on the arguments of `Problem` that are not times."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints
from slotfit.kernels.topological import ordered_links
from slotfit.model.errors import InputError, refuse
from slotfit.model.links import Links
from slotfit.model.time import LIMIT
from slotfit.model.time.parsing.columns import as_times, unwrapped
from slotfit.model.time.parsing.decimals import as_fraction
from slotfit.model.time.placing import CapacityRows
from slotfit.model.wording import chained, quoted

MOST_JOBS = 2**31 - 1
BAD_WEIGHT = "not a weight; give a number from 0 to 2^62"
BAD_MACHINES = "not a number of machines; give a whole number, or 0 to close"


@dataclass(frozen=True)
class CheckedIds:
    """Labels that a table reader has already found to be unique."""

    labels: Any


def require_one_a_job(name: str, count: int, jobs: int) -> None:
    if count != jobs:
        raise InputError(
            f"`{name}` has {count:,} values but there are {jobs:,} jobs; give one a job"
        )


def flat(values: object, name: str, jobs: int) -> tuple[NDArray[Any], Any]:
    array, missing, _ = unwrapped(values, name)
    if array.ndim != 1:
        raise InputError(f"`{name}` must be a flat sequence with one value a job")
    require_one_a_job(name, len(array), jobs)
    return array, missing


def checked_ids(ids: object, jobs: int) -> Sequence[Any]:
    if isinstance(ids, CheckedIds):
        return cast(Sequence[Any], ids.labels)
    array, missing = flat(ids, "ids", jobs)
    labels = tuple(array if array.dtype.kind in "mM" else array.tolist())
    absent = np.array([label is None for label in labels], bool)
    absent |= missing is not None and missing
    refuse(absent, "ids, row {}".format, "missing; give a label")
    # Files hold ids as text, where 1 and "1" could no longer be told apart.
    texts = list(map(str, labels))
    if len(set(texts)) < jobs:
        first = {text: row for row, text in reversed(list(enumerate(texts)))}
        refuse(
            np.array([first[text] != row for row, text in enumerate(texts)]),
            lambda row: f"ids, row {row}, {quoted(labels[row])} (also in row {first[texts[row]]})",
            "a repeated id; give every job its own",
        )
    return labels


def checked_weight(weight: object, jobs: int) -> NDArray[Any]:
    """Whole weights as int64, so that they add up exactly; others as float64."""
    if (single := as_fraction(weight)) is not None:
        weight = np.full(jobs, int(single) if single.denominator == 1 else float(single))
    given, missing = flat(weight, "weight", jobs)

    def describe(row: int) -> str:
        return f"weight, row {row}, {quoted(given[row])}"

    if missing is not None:
        refuse(missing, "weight, row {}".format, "missing; give a number, or 1 for the default")
    values = given
    if given.dtype.kind not in "iuf":
        exact = [as_fraction(item) for item in given]
        faulty = np.array([x is None or not 0 <= x <= LIMIT for x in exact], bool)
        refuse(faulty, describe, BAD_WEIGHT)
        whole = all(x is not None and x.denominator == 1 for x in exact)
        values = np.array([(int if whole else float)(x or 0) for x in exact])
    if values.dtype.kind == "f":
        values = values.astype(np.float64)
    refuse(~((values >= 0) & (values <= LIMIT)), describe, BAD_WEIGHT)
    whole = values.dtype.kind != "f" or bool((values == np.floor(values)).all())
    return values.astype(np.int64) if whole else np.abs(values)


def checked_machines(machines: object, *, has_capacity: bool) -> int:
    number = machines if type(machines) is int else as_fraction(machines)
    if number is None or number.denominator != 1 or number < (not has_capacity):
        raise InputError(
            f"`machines` is {quoted(machines)}; give a whole number from 1 up"
            ' (or 0, if `capacity` rows say when there are any), a list of names, or "unlimited"'
        )
    return min(int(number), LIMIT)


def checked_capacity(capacity: Any) -> CapacityRows | None:
    if isinstance(capacity, CapacityRows):
        return capacity if len(capacity.machines) else None
    form = "`capacity` must be rows of (start, end, machines)"
    if hasattr(capacity, "iter_rows"):
        capacity = capacity.iter_rows()
    elif hasattr(capacity, "itertuples"):
        capacity = capacity.itertuples(index=False)
    try:
        rows = [tuple(row) for row in capacity]
    except TypeError:
        raise InputError(f"{form}, such as [(10, 20, 0)]") from None
    for number, row in enumerate(rows):
        if len(row) != 3 or isinstance(capacity, str):
            raise InputError(f"{form}, but row {number} is {quoted(row)}")
    if not rows:
        return None
    start, end, machines = zip(*rows, strict=True)
    counts = [as_fraction(count) for count in machines]
    refuse(
        np.array([count is None or count < 0 or count.denominator != 1 for count in counts]),
        lambda row: f"capacity machines, row {row}, {quoted(machines[row])}",
        BAD_MACHINES,
    )
    return CapacityRows(
        as_times(start, "capacity start"),
        as_times(end, "capacity end"),
        np.array([min(int(count or 0), LIMIT) for count in counts], np.int64),
    )


def checked_links(precedence: Any, jobs: int, name: Callable[[int], str]) -> Links | None:
    form = "`precedence` must be pairs of row numbers, such as [(0, 1)] for row 0 before row 1"
    try:
        pairs = np.asarray(precedence if hasattr(precedence, "__array__") else list(precedence))
    except (TypeError, ValueError):
        raise InputError(form) from None
    if not pairs.size:
        return None
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iu":
        raise InputError(form)
    refuse(
        (pairs.min(axis=1) < 0) | (pairs.max(axis=1) >= jobs),
        lambda row: f"precedence, pair {row}, {tuple(pairs[row].tolist())}",
        f"naming a job that does not exist; rows count from 0 to {jobs - 1}",
    )
    before, after = pairs[:, 0].astype(np.int64), pairs[:, 1].astype(np.int64)
    order = ordered_links(before, after, jobs)
    if len(order) < len(pairs):
        cycle = _cycle(np.delete(before, order), np.delete(after, order))
        raise InputError(
            f"these jobs each wait for the one before, in a circle: {chained(cycle, name)};"
            " remove one of the links"
        )
    return Links(before[order], after[order])


def _cycle(before: Ints, after: Ints) -> list[int]:
    """Every link that could not be ordered has another before it, so walking back must loop."""
    predecessor = dict(zip(after.tolist(), before.tolist(), strict=True))
    visited: dict[int, int] = {}
    job = int(before[0])
    while job not in visited:
        visited[job] = len(visited)
        job = predecessor[job]
    return [*list(visited)[visited[job] :], job][::-1]
