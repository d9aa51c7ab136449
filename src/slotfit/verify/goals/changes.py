"""The jobs whose people are not those of the old plan."""

from slotfit.kernels import Ints


def with_other_people(old: Ints | None, new: Ints | None) -> list[int]:
    if old is None or new is None:
        return []
    rows = enumerate(zip(old.tolist(), new.tolist(), strict=True))
    return [job for job, (before, now) in rows if {*before} - {-1} != {*now} - {-1}]
