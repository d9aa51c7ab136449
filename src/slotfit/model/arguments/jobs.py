"""The arguments of `Problem` that are about jobs and hold no times: ids, weights and links."""

from collections.abc import Callable, Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints
from slotfit.kernels.topological import ordered_links
from slotfit.model.arguments import BAD_WEIGHT, CheckedIds
from slotfit.model.errors import InputError, refuse
from slotfit.model.links import Links
from slotfit.model.time import LIMIT
from slotfit.model.time.parsing.columns import unwrapped
from slotfit.model.time.parsing.decimals import as_fraction
from slotfit.model.wording import chained, nouns, quoted

NO_LABEL = "missing; give a label"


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
    refuse(absent if missing is None else absent | missing, "ids, row {}".format, NO_LABEL)
    # Files hold ids as text, where 1 and "1" could no longer be told apart.
    texts = list(map(str, labels))
    if len(set(texts)) < jobs:
        first = {text: row for row, text in reversed(list(enumerate(texts)))}
        refuse(
            np.array([first[text] != row for row, text in enumerate(texts)]),
            lambda row: f"ids, row {row}, {quoted(labels[row])} (also in row {first[texts[row]]})",
            f"a repeated id; give every {nouns.job} its own",
        )
    return labels


def checked_weight(weight: object, jobs: int) -> NDArray[Any]:
    """Return whole weights as int64, so that they add up exactly, and others as float64."""
    single = as_fraction(weight)
    if single is not None:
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
            f"these {nouns.jobs} each wait for the one before, in a circle: {chained(cycle, name)};"
            " remove one of the links"
        )
    return Links(before[order], after[order])


def _cycle(before: Ints, after: Ints) -> list[int]:
    """Return a cycle among links that each have another before them, by walking backwards."""
    predecessor = dict(zip(after.tolist(), before.tolist(), strict=True))
    visited: dict[int, int] = {}
    job = int(before[0])
    while job not in visited:
        visited[job] = len(visited)
        job = predecessor[job]
    return [*list(visited)[visited[job] :], job][::-1]
