"""The oracle counts whole units of time. A scale turns them into slotfit's times, and back."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import numpy as np

HOUR = timedelta(hours=1)


@dataclass(frozen=True)
class Numbers:
    zone = None
    distance_cost = 1

    def time(self, units):
        return units

    span = units_at = units_in = time


@dataclass(frozen=True)
class Clock:
    """A unit is an hour, counted from `hour` hours after the midnight that begins `day`."""

    day: str
    zone: str | None = None
    hour: int = 0
    distance_cost = 60

    def time(self, units):
        return _midnight(self.day, self.zone) + (self.hour + units) * HOUR

    def span(self, units):
        return units * HOUR

    def units_at(self, time):
        return self.units_in(_plain(time) - self.time(0))

    def units_in(self, span):
        units, rest = divmod(_plain(span), HOUR)
        assert not rest
        return units

    def on_the_wall(self, units):
        return self.time(units).astimezone(ZoneInfo(self.zone)) if self.zone else self.time(units)


@cache
def _midnight(day, zone):
    """In UTC if there is a zone, so that hours added to it are elapsed ones."""
    midnight = datetime.fromisoformat(day)
    return midnight.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC) if zone else midnight


def _plain(value):
    return value.item() if isinstance(value, np.generic) else value
