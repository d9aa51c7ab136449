"""Which jobs `fit_most` drops, in cases that are worked out by hand."""

import json

from asking import ask

from slotfit import (
    Problem,
    Window,
    fit_most,
)

MONDAY, FRIDAY = "2027-03-01 09:00", "2027-03-05 17:00"


def test_a_job_too_long_for_the_hours_is_dropped_alone(cli):
    minutes = {"long": 240, "A": 30, "B": 30}
    rows = "".join(f"{name},{MONDAY},{FRIDAY},{size}\n" for name, size in minutes.items())
    command = 'fit-most jobs.csv --hours "Mo-Fr 09:00-12:00,13:00-16:00" --format json'
    answer = json.loads(cli(command, "id,release,deadline,minutes\n" + rows).stdout)
    assert (answer["dropped"], answer["optimal"]) == (["long"], True)


def test_a_cheaper_window_begins_between_the_slots():
    windows = [[Window(7, 8)], [Window(3, 7, cost=1), Window(1, 7, cost=2)]]
    most = ask(fit_most, Problem(windows=windows, length=2, gap=1))
    assert (most.dropped.tolist(), most.cost) == ([0], 1)


def test_a_window_at_the_earliest_time_that_there_is_keeps_its_slot():
    first = -(2**62)
    problem = Problem(release=[first, 1, 0], deadline=[first + 3, 5, 2], length=3, machines=2)
    assert ask(fit_most, problem).dropped.tolist() == [2]


def test_costs_beyond_32_bits():
    unit = 3_600_000_000
    windows = [(4, 6, 1), (3, 4, 2), (3, 5, 2)]
    problem = Problem(
        windows=[[Window(a * unit, b * unit, cost=c * unit // 60)] for a, b, c in windows],
        target=[4 * unit, None, 0],
        people=["Lee", "Kim", "Kim"],
        available={"Lee": [(0, 99 * unit + 1)]},
        machines=2,
        slot=unit,
        gap=2 * unit,
    )
    assert ask(fit_most, problem).dropped.tolist() == [2]
