"""Opening hours that are written on a 12-hour clock."""

import pytest

from slotfit.model.time.parsing.hours_syntax import standard_syntax


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("Mon-Fri 9:00-5:00", "Mo-Fr 09:00-17:00"),
        ("Mo-Fr 8:30 - 4:30; Dec 24-26 off", "Mo-Fr 08:30-16:30; Dec 24-26 off"),
        ("9-12, 1-5", "09:00-12:00,13:00-17:00"),
        ("9-12 and 5-9", "09:00-12:00,17:00-21:00"),
        ("6-11, 1-5", "06:00-11:00,13:00-17:00"),
        ("9am-12pm, 1-5", "09:00-12:00,13:00-17:00"),
        ("9am to 5:30", "09:00-17:30"),
        ("Sa 1:00-5:00", "Sa 13:00-17:00"),
        ("10:00-7:00", "10:00-19:00"),
        ("6:00-2:00", "06:00-14:00"),
        ("9:00-5:00; 12:30-1:30 off", "09:00-17:00; 12:30-13:30 off"),
        ("Fr 11:00-2:00; Sa 18:00-2:00", "Fr 11:00-2:00; Sa 18:00-2:00"),
    ],
)
def test_a_guess_has_a_note(written, meant):
    notes = []
    assert standard_syntax(written, notes) == meant
    assert notes


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("09:00-05:00", "09:00-05:00"),
        ("22:00-6:00", "22:00-6:00"),
        ("0:00-6:00", "0:00-6:00"),
        ("6-11", "06:00-11:00"),
        ("1am-5am", "01:00-05:00"),
        ("10pm-2", "22:00-02:00"),
        ("week 1-5 Mo[1-2] 10:00-12:00", "week 1-5 Mo[1-2] 10:00-12:00"),
    ],
)
def test_plain_hours_stay(written, meant):
    notes = []
    assert standard_syntax(written, notes) == meant
    assert not notes
