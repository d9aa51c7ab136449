"""Polls and tables read with the options of rotas, panels and parents' evenings."""

import io
import warnings

import polars as pl
import pytest

import slotfit
from slotfit import InputError, read, rota, solve, verify

POLL = "Name,Mon 9-12,Tue 9-12\nIda,x,x\nOle,x,\n"
TEAMS = "Name,Role,Most,Mon 9-12,Tue 9-12\nIda,Lead; helper,1,x,x\nOle,helper,,x,x\nPia,lead,,,x\n"


def table(text):
    return pl.read_csv(io.StringIO(text), infer_schema=False)


def answered(question, text, **options):
    for name in options.keys() & {"shifts", "available"}:
        options[name] = table(options[name])
    problem = read(table(text), rota=question is rota, **options)
    answer = question(problem)
    verify(problem, answer)
    return answer


def crews(answer):
    frame = answer.to_frame()
    return {
        name: sorted(filter(None, (own or "").split("; ")))
        for name, own in frame["id", "chosen"].rows()
    }


@pytest.mark.parametrize(
    "text",
    [
        "Name,Mon 9-12,Tue 9-12\nIda,x,\nOle,,x\n",
        "Time,Ida,Ole\nMon 9-12,x,\nTue 9-12,,x\n",
        "Name,Monday,Tuesday\nIda,9:00-12:00,\nOle,,9:00-12:00\n",
        "Name,When can you?\nIda,Mon 9am-12pm\nOle,Tue 9am-12pm\n",
        "Name,Day,From,To\nIda,Mon,9:00,12:00\nOle,Tue,9:00,12:00\n",
        "Name,Day,From,To,Available\nIda,Mon,9:00,12:00,yes\nida,Tue,9:00,12:00,no\n"
        "Ole,Tue,9:00,12:00,yes\n",
    ],
)
def test_every_layout_of_poll_gives_the_same_rota(text):
    assert crews(answered(rota, text)) == {"Mon 09:00-12:00": ["Ida"], "Tue 09:00-12:00": ["Ole"]}


@pytest.mark.parametrize(
    ("text", "options", "wanted"),
    [
        ("Name,Mon,Tue\nIda,1,0\nOle,0,0\n", {}, {"Mon": ["Ida"], "Tue": []}),
        ("Name,2026-05-04,2026-05-05\nIda,x,\n", {}, {"2026-05-04": ["Ida"], "2026-05-05": []}),
        ("Name,Lab 1,Lab 7\nIda,x,\nOle,,x\n", {}, {"Lab 1": ["Ida"], "Lab 7": ["Ole"]}),
        ("Shift,Ida,Ole\nDoor,x,\nBar,,x\n", {}, {"Door": ["Ida"], "Bar": ["Ole"]}),
        (
            "Name,Mon morning,Mon evening,Comments\nIda,x,,\nTotal,1,0,\n",
            {},
            {"Mon morning": ["Ida"], "Mon evening": []},
        ),
        (
            'Name,Mon,Tue\nIda,"Morning, Evening",\nOle,,Morning\n',
            {},
            {"Mon Morning": ["Ida"], "Mon Evening": ["Ida"], "Tue Morning": ["Ole"]},
        ),
        ("Name,Car,Bar\nIda,yes,no\nOle,no,yes\n", {"windows": "Bar"}, {"Bar": ["Ole"]}),
        (
            "Name,Monday\nIda,9:00-10:00\nOle,10:00-11:00\n",
            {"slot": "30min", "length": "1h"},
            {"Mon 09:00-10:00": ["Ida"], "Mon 10:00-11:00": ["Ole"]},
        ),
        (
            "Name,Door,Bar\nIda,x,\nOle,x,x\n",
            {"shifts": "Shift,Needed\nbar,0\nDoor,2\n", "need": "Needed"},
            {"bar": [], "Door": ["Ida", "Ole"]},
        ),
    ],
)
def test_shifts_are_called_as_the_poll_has_them(text, options, wanted):
    assert crews(answered(rota, text, **options)) == wanted


def test_two_ticks_that_touch_do_not_cover_a_shift_between_them():
    answer = answered(
        rota, "Name,Mon 9-12,Mon 10-14,Mon 12-15\nIda,x,,x\nOle,,,\n", at_most=1, need=1
    )
    assert crews(answer)["Mon 10:00-14:00"] == []
    assert answer.loads == {"Ida": 1, "Ole": 0}


def test_starts_without_ends_last_until_the_next():
    with pytest.warns(UserWarning, match="taken to last 2 h"):
        answer = answered(rota, "Name,Mon 9:00,Mon 11:00\nIda,x,x\n")
    assert list(crews(answer)) == ["Mon 09:00-11:00", "Mon 11:00-13:00"]


def test_a_night_shift_fills_its_range_when_the_clocks_change():
    poll = "Name,From,To\nIda,2027-03-27 22:00,2027-03-28 06:00\n"
    assert answered(rota, poll, timezone="Europe/Berlin", at_most="7h").unfilled == 0
    assert answered(rota, poll, at_most="7h").unfilled == 1


def test_a_weekly_poll_keeps_its_costs_for_dated_shifts():
    shifts = "Date,Start,End\n2027-03-01,09:00,12:00\n2027-03-09,09:00,12:00\n"
    answer = answered(rota, "Name,Mon 9-12,Tue 9-12\nIda,maybe,yes\nOle,yes,maybe\n", shifts=shifts)
    assert crews(answer) == {"2027-03-01 09:00-12:00": ["Ole"], "2027-03-09 09:00-12:00": ["Ida"]}


def test_teams_ignore_case_and_limits_come_from_a_column():
    answer = answered(rota, TEAMS, teams="role", need={"LEAD": 1, "helper": 1}, at_most="Most")
    assert list(crews(answer).values()) == [["Ida", "Ole"], ["Ole", "Pia"]]


def test_numbers_under_a_heading_of_hours_are_hours():
    poll = "Name,Max hours,Mon 9-12,Tue 9-12\nIda,3,x,x\n"
    assert answered(rota, poll, at_most="Max hours").unfilled == 1


def test_a_pool_lists_people_or_teams():
    jobs = "Name,Earliest,Latest,Panel\nA,Mon 9:00,Mon 12:00,Ole\nB,Tue 9:00,Tue 12:00,lead\n"
    options = {"available": TEAMS, "teams": "Role", "pool": "Panel", "at_most": "Ida=0"}
    assert crews(answered(solve, jobs, slot="3h", **options)) == {"A": ["Ole"], "B": ["Pia"]}


def test_each_makes_a_meeting_for_every_teacher_and_rest_binds_the_families():
    jobs = "No,Family,Teachers,From,To\n1,Adams,Holm; Berg,18:00,18:30\n2,Baker,,18:00,18:30\n"
    with pytest.warns(UserWarning, match='nobody is listed under "Teachers" for "Baker"'):
        answer = answered(solve, jobs, each="Teachers", slot="10min", rest="Family=10min")
    frame = answer.to_frame()
    assert sorted(frame["id"]) == ["Adams / Berg", "Adams / Holm"]
    assert sorted(start.minute for start in frame["start"]) == [0, 20]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TEAMS, {"teams": "Role", "need": "leed=1"}, 'called "leed"; did you mean "Lead"'),
        (TEAMS, {"need": "lead=1"}, "named with `teams`"),
        (TEAMS, {"teams": "Rol"}, 'no column "Rol" for `teams`; did you mean "Role"'),
        (TEAMS, {"at_most": "Role"}, 'column "Role", "Lead; helper"; give a whole number'),
        (POLL, {"need": -1}, '`need` is "?-1"?; give a whole number from 0 up'),
        (POLL, {"at_least": "2/day"}, "only `at_most` can be per day"),
        (POLL, {"prefer": "even-lod"}, 'did you mean "even-load"'),
        (POLL, {"pool": "Who"}, "give their table as `shifts`"),
        (POLL, {"shifts": "Shift\nDoor\n"}, "does not say when the shifts end"),
        ("Name,1,2\nIda,x,x\n", {"at_most": "1/day", "slot": 1}, "needs clock times"),
        ("Name,Door,Bar\nIda,x,x\n", {"at_most": "1/day"}, "a limit per day needs times"),
        ("Name,Door,Bar\nIda,x,x\n", {"rest": "1h"}, "`rest` needs times"),
        ("Name,Door,Bar\nIda,x,x\nOle,x,prhaps\n", {}, '"prhaps"'),
        ("Name,Mon,Tue\nIda,x,x\nOle,x,prhaps\n", {}, '"prhaps"'),
        ("Name,Mon 9-12,Tue morning,Wed morning\nIda,x,x,x\n", {}, "do not say exactly when"),
    ],
)
def test_bad_options_name_the_place_and_the_cure(text, options, message):
    with pytest.raises(InputError, match=message), warnings.catch_warnings(action="ignore"):
        answered(rota, text, **options)


def test_a_need_wants_a_file_of_people():
    with pytest.raises(InputError, match="give it as `available`"):
        slotfit.read(table("id,deadline\nA,3\n"), need=1)


@pytest.mark.parametrize(
    ("option", "value", "cell", "warning"),
    [
        ("at_most", "Max per month", "1", "is taken as a limit for the whole plan"),
        ("at_most", "Monthly hours", "9", "is taken as a limit for the whole plan"),
        ("at_most", "Max/year", "1", "is taken as a limit for the whole plan"),
        ("at_most", "Max per month/week", "1", "is taken as a limit for each week"),
        ("at_most", "Max per 2 weeks/week", "1", "is taken as a limit for each week"),
        (
            "at_most",
            "Weekly max/day",
            "1",
            'each day; for one in each week, give `at_most` "Weekly',
        ),
        ("at_most", "Max per day", "1", 'give `at_most` "Max per day/day"'),
        ("at_least", "Min per week", "1", "whole plan; `at_least` knows no periods"),
        ("rest", "Weekly rest", "1h", "between any two jobs"),
        ("rest", "Daily rest", "1h", None),
        ("at_most", "Max day shifts per week/week", "1", None),
        ("at_most", "Max per week", "1/week", None),
        ("at_most", "Max shifts", "1", None),
    ],
)
def test_a_period_in_a_heading_that_the_limit_lacks(option, value, cell, warning):
    heading = value.removesuffix("/week").removesuffix("/day")
    poll = table(f"Name,{heading},Mon 9-12,Tue 9-12\nIda,{cell},x,x\n")
    with warnings.catch_warnings(record=True, action="always") as caught:
        read(poll, rota=True, **{option: value})
    assert [warning in str(each.message) for each in caught] == ([True] if warning else [])
