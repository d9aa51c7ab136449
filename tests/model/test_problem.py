"""What Problem accepts and refuses, and what results look like."""

import pickle
import subprocess
import sys
import threading
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from asking import ask

import slotfit
from slotfit import InputError, Problem, solve

QUESTIONS = [solve, slotfit.fit_most, slotfit.least_late, slotfit.fewest_machines, slotfit.tighten]
NINE, BERLIN = datetime(2026, 5, 4, 9), ZoneInfo("Europe/Berlin")


@pytest.mark.parametrize(
    "column",
    [
        list,
        tuple,
        iter,
        pd.Series,
        pl.Series,
        pa.array,
        lambda values: [float(value) for value in values],
        lambda values: np.repeat(values, 2)[::2],
        lambda values: np.array(values[::-1])[::-1],
        lambda values: np.frombuffer(np.array(values, np.int64).tobytes(), np.int64),
        *(lambda values, t=t: np.array(values, t) for t in ("i1", "u2", ">i4", "u8", "f4", "O")),
    ],
)
def test_any_column_of_whole_numbers(column):
    result = ask(solve, Problem(release=column([0, 0, 1]), deadline=column([3, 1, 3])))
    assert result.start.dtype == np.int64
    assert (result.start.tolist(), result.end.tolist()) == ([1, 0, 2], [2, 1, 3])


@pytest.mark.parametrize(
    "column",
    [list, pl.Series, pa.array, lambda values: pd.Series(values, dtype="Int64")],
)
def test_a_gap_does_not_turn_large_integers_into_floats(column):
    big = 2**62 - 1
    problem = Problem(release=column([big - 1, None]), deadline=column([big, None]))
    assert ask(solve, problem).start.tolist() == [big - 1, 0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"deadline": [1, float("nan")]}, "deadline, row 1, nan"),
        ({"deadline": np.array([np.inf])}, "finite"),
        ({"deadline": [1, 2], "release": [0]}, "release.* 1 .*2"),
        ({"deadline": [1, 2], "release": iter([0])}, "release.* 1 .*2"),
        ({"deadline": np.ones((2, 2))}, "2 dimensions"),
        ({"deadline": [[1, 2], [3]]}, "row 0"),
        ({"deadline": 3}, "single value"),
        ({"deadline": {1, 2}}, "set"),
        ({"deadline": [2**62 + 1]}, "2\\^62"),
        ({"deadline": [0.5, 10**30]}, "row 1.*2\\^62"),
        ({"deadline": np.array([2**64 - 1], "u8")}, "2\\^62"),
        ({"deadline": [1], "release": np.array([-(2**63)])}, "2\\^62"),
        ({"deadline": [0.1 + 0.2, 1000]}, "row 0.*round"),
        ({"deadline": [2**61], "length": 0.1}, "round"),
        ({"deadline": [True]}, "not a time"),
        ({"deadline": [1, "soon"]}, 'row 1, "soon"'),
        ({"deadline": [1, NINE]}, "unlike"),
        ({"deadline": [NINE], "release": 0, "slot": "1h"}, "mix"),
        ({"deadline": [NINE], "release": NINE}, "slot.*length"),
        ({"deadline": [NINE], "slot": "1h"}, "origin"),
        ({"deadline": [NINE], "release": NINE, "slot": 15}, "unit"),
        ({"deadline": [NINE], "release": NINE, "slot": "P1M"}, "duration"),
        (
            {"deadline": [NINE], "release": NINE, "slot": "1h", "timezone": "Berlin"},
            "Europe/Berlin",
        ),
        ({"deadline": [NINE], "release": NINE, "slot": "1h", "timezone": "../x"}, "unknown"),
        ({"deadline": np.array([1], "M8[ns]"), "slot": "1h"}, "microsecond"),
        ({"deadline": [time(9)], "release": time(8), "slot": "1h", "hours": "Mo 9-17"}, "days"),
        ({"deadline": [1], "slot": "15min"}, "plain numbers"),
        ({"deadline": [1], "hours": "24/7"}, "clock times"),
        ({"deadline": [1], "slot": 0}, "positive"),
        ({"deadline": [1], "origin": [1, 2]}, "single"),
        *(
            ({"deadline": [1], "machines": m}, "machines")
            for m in (0, -1, 1.5, "2", True, [], ["a", "a"])
        ),
        ({"deadline": [1, 2], "ids": ["twin", "twin"]}, "twin"),
        ({"deadline": [1, 2], "ids": ["A", None]}, "row 1"),
        ({"deadline": [1, 2], "ids": "AB"}, "sequence"),
        *(({"deadline": [1], "weight": [w]}, "weight, row 0") for w in (-1, np.nan, "x", 2**70)),
        ({"deadline": [1], "capacity": [(3, 2, 1)]}, "not after"),
        ({"deadline": [1], "capacity": [(1, 2, -1)]}, "machines"),
        ({"deadline": [1], "capacity": (1, 2, 1)}, "rows"),
        ({"deadline": [1], "precedence": [(0, 1)]}, "does not exist"),
        ({"deadline": [1], "precedence": [("A", "B")]}, "row numbers"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(InputError, match=words):
        Problem(**arguments)


def test_nothing_the_caller_holds_can_change_a_problem():
    release = np.array([0, 0])
    problem = Problem(release=release, deadline=[2, 2])
    release[:] = 2**62
    exposed = problem.release
    exposed.flags.writeable = True
    exposed[:] = -(2**62)
    with pytest.raises(AttributeError):
        problem.machines = 2
    for question in QUESTIONS:
        result = question(problem)
        getattr(result, "earliest", getattr(getattr(result, "schedule", result), "start", None))[
            :
        ] = 9
    assert ask(solve, problem).start.tolist() == [0, 1]


@pytest.mark.parametrize(
    "slot",
    [
        timedelta(minutes=90),
        np.timedelta64(90, "m"),
        pd.Timedelta("90min"),
        "90min",
        "1h30m",
        "1h30",
        "1.5 hours",
        "1:30",
        "01:30:00",
        "PT1H30M",
        "5400s",
    ],
)
def test_durations(slot):
    assert solve(Problem(release=NINE, deadline=[None], slot=slot)).end[0] == datetime(
        2026, 5, 4, 10, 30
    )


@pytest.mark.parametrize(
    ("column", "first"),
    [
        ([NINE], NINE),
        (np.array([NINE], "M8[m]"), np.datetime64(NINE)),
        ([np.datetime64(NINE, "ns")], np.datetime64(NINE)),
        (pd.Series([NINE]), np.datetime64(NINE)),
        (pl.Series([NINE]), np.datetime64(NINE)),
        ([NINE.replace(tzinfo=BERLIN)], NINE.replace(tzinfo=BERLIN)),
        (pd.Series([NINE]).dt.tz_localize("Europe/Berlin"), NINE.replace(tzinfo=BERLIN)),
        (pl.Series([NINE]).dt.replace_time_zone("Europe/Berlin"), NINE.replace(tzinfo=BERLIN)),
        (pl.Series([time(9)]), time(9)),
    ],
)
def test_results_come_back_in_the_callers_kind_of_time(column, first):
    start = ask(solve, Problem(release=column, deadline=[None], slot="1h")).start[0]
    assert (start, type(start)) == (first, type(first))
    assert getattr(start, "tzinfo", None) == getattr(first, "tzinfo", None)


@pytest.mark.parametrize("day", [date(2026, 5, 4), np.datetime64("2026-05-04"), "2026-05-04"])
def test_a_bare_date_is_due_at_its_end(day):
    assert ask(solve, Problem(release=day, deadline=[day] * 25, slot="1h")).slots == 24


def test_a_conflict_is_a_short_sentence():
    assert (
        str(solve(Problem(deadline=[2] * 3, ids=list("ABC"))))
        == "3 jobs need [0, 2), which has 2 slots: A, B, C"
    )
    large = str(solve(Problem(deadline=[7] * 5000, ids=[f"\x1b[31m{k}" for k in range(5000)])))
    assert large.endswith("and 4,988 more")
    assert "\x1b" not in large


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("due", ["2026-05-04 10:00", "2026-05-04 12:00"])
def test_results_pickle_and_make_tables(question, due):
    problem = Problem(
        release=NINE, deadline=[due, due], ids=[7, "<b>"], slot="1h", hours="9-17", timezone=BERLIN
    )
    result = pickle.loads(pickle.dumps(question(problem)))
    slotfit.verify(pickle.loads(pickle.dumps(problem)), result)
    frame = result.to_frame()
    assert frame["id"].to_list() == ["7", "<b>"]
    assert any(dtype == pl.Datetime("us", "Europe/Berlin") for dtype in frame.dtypes)
    assert "machine" not in frame.columns or frame["machine"].min() == 1
    assert "&lt;b&gt;" in result._repr_html_()


@pytest.mark.parametrize("last", [2**30, 2**31, 2**62 - 1, 2**62])
@pytest.mark.parametrize("dtype", [np.int64, np.uint64])
def test_a_large_array_is_exact_to_its_last_row(last, dtype):
    deadline = np.arange(1, 200_001, dtype=dtype)
    deadline[-1] = last
    assert np.array_equal(Problem(deadline=deadline).deadline, deadline.astype(np.int64))
    deadline[-1] = 2**62 + 1
    with pytest.raises(InputError, match="row 199999"):
        Problem(deadline=deadline)


def test_threads_may_share_a_problem():
    n = 200_000
    problem, starts = Problem(deadline=np.random.default_rng(0).permutation(n) + 1), []
    threads = [
        threading.Thread(target=lambda: starts.append(solve(problem).start)) for _ in range(4)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert [np.array_equal(start, problem.deadline - 1) for start in starts] == [True] * 4


def test_importing_and_solving_load_only_numpy():
    code = (
        "import sys, numpy; before = set(sys.modules); import slotfit;"
        "slotfit.solve(slotfit.Problem(deadline=[1]));"
        "new = {name.split('.')[0] for name in set(sys.modules) - before};"
        "print(*new - sys.stdlib_module_names)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    packages = {name for name in loaded.stdout.split() if not name.startswith(("_", "cython_"))}
    assert packages - {"numpy"} == {"slotfit"}


def test_solving_loads_nothing_but_the_engine():
    code = "import sys, slotfit; slotfit.solve(slotfit.Problem(deadline=[1])); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    folders = {name.split(".")[1] for name in loaded if name.startswith("slotfit.")}
    assert "solvers" in folders
    assert folders.isdisjoint(["cli", "page", "reading", "writing", "changes"])


def test_the_kernels_are_compiled():
    from slotfit.kernels.edf import free_slots

    assert not free_slots.__file__.endswith(".py")
