"""The answers of `tighten` and `offers` where windows have no end, or a very far one."""

import pytest
from asking import ask

from slotfit import Problem, offers, tighten

MONDAY = "2027-03-01 09:00"


@pytest.mark.parametrize("whose", ["hours", "available"])
def test_a_long_job_cannot_be_put_off_past_the_last_long_period(whose):
    hours = "Mo-Fr 09:00-10:00; 2027 Jun 01 09:00-13:00"
    problem = Problem(
        release=MONDAY,
        deadline=[None, None],
        length=["3h", "1h"],
        people=["Kim", "Kim"],
        **{whose: hours if whose == "hours" else {"Kim": hours}},
    )
    long, short = ask(tighten, problem).latest
    assert (long.isoformat(), short) == ("2027-06-01T10:00:00", None)


def test_offers_until_the_end_of_all_dates():
    free = ask(offers, Problem(release=MONDAY, deadline=["9999-12-31"], slot="1h"))
    assert [(start.hour, end.year) for start, end in free.stretches] == [(9, 9999)]


def test_offers_over_all_the_numbers_that_there_are():
    free = ask(offers, Problem(release=-(2**62), deadline=[2**62]))
    assert free.stretches == [(-(2**62), 2**62)]
