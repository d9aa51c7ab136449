"""A pandas table keeps its time zone, with pyarrow and without."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import tzdata
from dateutil.tz import tzfile

from slotfit import read

# The clocks go forward between the release and the first opening.
SCRIPT = """
import sys
from importlib.machinery import PathFinder

if sys.argv[1] == "without":
    find = PathFinder.find_spec
    PathFinder.find_spec = lambda name, *rest: None if name == "pyarrow" else find(name, *rest)
import pandas as pd
import slotfit

for zone in ("Europe/Berlin", "dateutil/Europe/Berlin"):
    times = pd.Series(pd.to_datetime(["2027-03-26 18:00", None])).dt.tz_localize(zone)
    for cells in (times, times.dt.as_unit("s"), times.astype(object), times.astype("category")):
        frame = pd.DataFrame({"id": ["A", "B"], "release": cells, "deadline": None})
        for table in (frame, frame.set_index("release")):
            problem = slotfit.read(table, slot="1h", hours="Mo-Fr 09:00-17:00")
            print(slotfit.solve(problem).start[0].isoformat())
"""


@pytest.mark.parametrize("pyarrow", ["with", "without"])
def test_opening_hours_follow_a_change_of_the_clocks(pyarrow):
    done = subprocess.run([sys.executable, "-c", SCRIPT, pyarrow], capture_output=True, text=True)
    assert done.stdout.split() == ["2027-03-29T09:00:00+02:00"] * 16, done.stderr


def test_a_zone_without_a_name_gets_a_warning():
    with Path(tzdata.__file__).with_name("zoneinfo").joinpath("Europe/Berlin").open("rb") as file:
        zone = tzfile(file, "unnamed")
    times = pd.to_datetime(["2027-03-26 18:00"]).tz_localize(zone)
    frame = pd.DataFrame({"release": times, "deadline": times + pd.Timedelta(days=5)})
    with pytest.warns(UserWarning, match="has no known name"):
        read(frame, slot="1h")
