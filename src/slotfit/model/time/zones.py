"""Wall-clock time to and from UTC for whole arrays, with one zone look-up a day in use."""

from datetime import UTC, datetime, timedelta, tzinfo

import numpy as np

from slotfit.kernels import Ints, Mask
from slotfit.model.time import DAY, SECOND, YEAR_1, YEAR_10000

EPOCH = datetime(1970, 1, 1)
MICROSECOND = timedelta(microseconds=1)


class Offsets:
    """A zone's offset from UTC, valid within a day or so of the given times."""

    def __init__(self, zone: tzinfo, near: Ints) -> None:
        self._zone = zone
        days = np.clip(near, YEAR_1, YEAR_10000) // DAY
        if not len(days) or zone.utcoffset(None) is not None:
            days = np.zeros(1, np.int64)
        elif np.ptp(days) < 8 * len(days):
            days = np.flatnonzero(np.bincount(days - days.min())) + days.min()
        midnights = (np.unique(np.add.outer(days, np.arange(-2, 4))) * DAY).tolist()
        changes, offsets = [], [self._look_up(midnights[0])]
        for k in range(1, len(midnights)):
            offset = self._look_up(midnights[k])
            if offset != offsets[-1]:
                changes.append(self._change(midnights[k] - DAY, midnights[k], offset))
                offsets.append(offset)
        self.changes = np.array(changes, np.int64)
        self.offsets = np.array(offsets, np.int64)

    def _look_up(self, instant: int) -> int:
        instant = min(max(instant, YEAR_1 + 2 * DAY), YEAR_10000 - 2 * DAY)
        moment = (EPOCH + instant * MICROSECOND).replace(tzinfo=UTC).astimezone(self._zone)
        return (moment.utcoffset() or timedelta()) // MICROSECOND

    def _change(self, before: int, after: int, offset: int) -> int:
        while after - before > SECOND:
            middle = (before + after) // (2 * SECOND) * SECOND
            before, after = (before, middle) if self._look_up(middle) == offset else (middle, after)
        return after

    def at(self, instants: Ints) -> Ints:
        return self.offsets[self.changes.searchsorted(instants, "right")]

    def to_utc(self, wall: Ints) -> tuple[Ints, Mask, Mask]:
        """Return the instants, and which wall times were skipped and which were repeated.

        A skipped time becomes the moment of the change; a repeated one, its first occurrence.
        """
        old, new = self.at(wall - DAY), self.at(wall + DAY)
        as_old, as_new = self.at(wall - old) == old, self.at(wall - new) == new
        instants = np.where(as_old, wall - old, wall - new)
        skipped = ~as_old & ~as_new
        instants[skipped] = self.changes[self.changes.searchsorted(instants[skipped], "right")]
        return instants, skipped, as_old & as_new & (old != new)


def to_utc(wall: Ints, zone: tzinfo | None) -> Ints:
    """Return the first instant at which the zone's clocks show each time or a later one."""
    return wall if zone is None else Offsets(zone, wall).to_utc(wall)[0]


def to_wall(instants: Ints, zone: tzinfo | None) -> Ints:
    return instants if zone is None else instants + Offsets(zone, instants).at(instants)


def as_datetime(wall: int) -> datetime:
    return EPOCH + min(max(wall, YEAR_1), YEAR_10000 - 1) * MICROSECOND
