"""Time zones by name, from the system's database or the package tzdata, whichever is newer.

Countries change their rules, and a stale database would shift times by an hour without warning.
"""

import re
import zoneinfo
from datetime import UTC, datetime, tzinfo
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from slotfit.model.errors import InputError
from slotfit.model.time import DAY
from slotfit.model.time.zones import EPOCH, Offsets
from slotfit.model.wording import quoted

# A new version's rules begin near its date, and repeat yearly from there.
YEARS_COMPARED = 8


def as_zone(zone: object) -> tzinfo:
    """A tzinfo from itself or from an IANA name in any letter case."""
    if isinstance(zone, tzinfo) and not hasattr(zone, "localize"):
        return zone
    if isinstance(zone, tzinfo) and (fixed := zone.utcoffset(None)) is not None:
        return UTC if not fixed else type(UTC)(fixed)
    name = str(zone).strip()  # pytz zones, which mislead datetime.replace, go by name too.
    try:
        return _newest(_local_name() if name == "localtime" else name)
    except (KeyError, ValueError, OSError):
        known = {each.lower(): each for each in zoneinfo.available_timezones()}
    wanted = name.lower().replace(" ", "_")
    if wanted in known:
        return _newest(known[wanted])
    city = wanted.rpartition("/")[2]
    alike = sorted(each for key, each in known.items() if key.endswith(f"/{city}"))
    example = alike[0] if alike else "America/New_York"
    raise InputError(f"`timezone` {quoted(name)} is unknown; use an IANA name such as {example}")


class _Packaged(zoneinfo.ZoneInfo):
    """A zone read from tzdata. Unlike others that are read from a file, it can be pickled."""

    def __reduce__(self) -> tuple[Any, ...]:
        return as_zone, (self.key,)


@cache
def _newest(name: str) -> zoneinfo.ZoneInfo:
    """Python's own object for the zone, unless tzdata is newer and has other rules for it."""
    import tzdata

    usual, version = zoneinfo.ZoneInfo(name), _system_version()
    path = Path(tzdata.__file__).with_name("zoneinfo") / name
    if version >= tzdata.IANA_VERSION or not path.is_file():
        return usual
    with path.open("rb") as file:
        packaged = _Packaged.from_file(file, name)
    since = datetime(int((version or tzdata.IANA_VERSION)[:4]) - 1, 1, 1)
    days = ((since - EPOCH).days + np.arange(366 * YEARS_COMPARED)) * DAY
    old, new = Offsets(usual, days), Offsets(packaged, days)
    same = np.array_equal(old.changes, new.changes) and np.array_equal(old.offsets, new.offsets)
    return usual if same else packaged


def _system_version() -> str:
    """Such as "2025b", or "" if the system does not say."""
    for folder in zoneinfo.TZPATH:
        for path in (Path(folder, "tzdata.zi"), Path(folder, "+VERSION")):
            if path.is_file():
                with path.open(errors="replace") as file:
                    found = re.search(r"\d{4}[a-z]+", file.readline())
                return found[0] if found else ""
    return ""


def _local_name() -> str:
    """The name of the system's own zone, if /etc/localtime is a link to it."""
    return Path("/etc/localtime").resolve().as_posix().partition("/zoneinfo/")[2] or "localtime"
