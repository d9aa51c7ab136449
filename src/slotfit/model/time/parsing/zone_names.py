"""Time zones by name, from the system's database or the package tzdata, whichever is newer.

Countries change their rules, and a stale database would shift times by an hour without warning.
"""

import re
import zoneinfo
from datetime import UTC, datetime, timezone, tzinfo
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from slotfit.model.errors import InputError
from slotfit.model.time import DAY
from slotfit.model.time.zones import EPOCH, Offsets
from slotfit.model.wording import quoted

# A new version of the database has rules that begin near its date, and then repeat yearly.
YEARS_COMPARED = 8


def as_zone(zone: object) -> tzinfo:
    """Return the zone for a tzinfo, or for an IANA name in any letter case."""
    if isinstance(zone, tzinfo) and not hasattr(zone, "localize"):
        return zone
    fixed = zone.utcoffset(None) if isinstance(zone, tzinfo) else None
    if fixed is not None:
        return timezone(fixed) if fixed else UTC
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
    """Return Python's own zone of that name, unless tzdata is newer and has other rules for it."""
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
    """Return the version of the system's zones, such as "2025b", or "" if it is not known."""
    for folder in zoneinfo.TZPATH:
        for path in (Path(folder, "tzdata.zi"), Path(folder, "+VERSION")):
            if path.is_file():
                with path.open(errors="replace") as file:
                    found = re.search(r"\d{4}[a-z]+", file.readline())
                return found[0] if found else ""
    return ""


def _local_name() -> str:
    """Return the name of the system's own zone, if /etc/localtime is a link to it."""
    return Path("/etc/localtime").resolve().as_posix().partition("/zoneinfo/")[2] or "localtime"
