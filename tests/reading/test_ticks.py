"""What ticks cost, and polls that are easily misread. A bar stands for a line break."""

import json

import polars as pl
import pytest

from slotfit import InputError, least_cost, read

TWO = "Name,Mon 9-10,Mon 10-11|"
OWN = "--tick P=0 --tick V=1.25 --tick Q=no"
CROSSED = {"Ida": "Mon 10:00", "Ole": "Mon 09:00"}


@pytest.fixture
def run(cli):
    def on(text, options="", exit=0):
        command = f"least-cost jobs.csv --format json {options}"
        return cli(command, text.replace("|", "\n") + "\n", exit=exit)

    return on


@pytest.mark.parametrize(
    ("text", "options", "cost"),
    [
        (TWO + "Ida,P,V|Ole,p,Q", OWN, 1.25),
        (",Monday,|,9:00-10:00,10:00-11:00|Ida,P,V|Ole,P,Q", OWN, 1.25),
        ("Time,Ida,Ole|Mon 9-10,P,P|Mon 10-11,V,Q", OWN, 1.25),
        (TWO + "Ida,P,V|Ole,P,Q|Count,2,1", OWN, 1.25),
        (TWO + "Ida,P,V|Ole,maybe,no", OWN, 2.25),
        (TWO + "Ida,0,1|Ole,0,9", "--tick 0=0 --tick 1=3 --tick 9=no", 3),
        (TWO + "Ida,,x|Ole,x,", "--tick x=2", 4),
        (
            "Name,Time,Status|Ida,Mon 10-11,V|Ole,Mon 9-10,yes|Ole,Mon 10-11,Q",
            f"{OWN} --one-per Name",
            1.25,
        ),
        ('Name,Monday|Ida,"10-11am, Later"|Ole,9-10am', "--tick Later=no", 0),
        (TWO + "Ida,1,4|Ole,3,2", "--best highest", 1),
        (TWO + "Ida,4,1|Ole,4,0", "--best highest", 3),
        (TWO + "Ida,1 (not good),4 (ideal)|Ole,3 - fine,2: ok", "--best highest", 1),
        (TWO + "Ida,4 (ideal),2 (ok)|Ole,2 (ok),1 (unavailable)", "--best highest", 4),
        (TWO + "Ida,Available,Preferred|Ole,Available,maybe", "", 1),
        (TWO + "Ida,Preferred,maybe|Ole,Available,", "", 3),
        (TWO + "Ida,,maybe|Ole,Preferred,", "", 1),
        (TWO + "Ida,Yes,Yes: perfect|Ole,Yes: perfect,Yes", "", 0),
        ("Name,Mondays (9am - 2pm),Fridays (9am - 2pm)|Ida,10-11,|Ole,9-10,", "", 0),
    ],
)
def test_the_cheapest_plan_heeds_what_ticks_mean(run, text, options, cost):
    answer = json.loads(run(text, options).stdout)
    assert {row["id"]: row["start"] for row in answer["schedule"]} == CROSSED
    assert answer["cost"] == cost


def test_ticks_may_be_a_mapping():
    poll = pl.DataFrame({"Name": ["Ida", "Ole"], "Mon 9-10": ["P", "P"], "Mon 10-11": ["V", "Q"]})
    assert least_cost(read(poll, tick={"P": 0, "V": 0.5, "Q": "no"})).cost == 0.5


@pytest.mark.parametrize("tick", ["P", "=1", "P=-1", "P=nan", {"P": None}, ["P=1", "P=2"], 3])
def test_a_faulty_tick_is_refused(tick):
    with pytest.raises(InputError, match="`tick`"):
        read(pl.DataFrame({"due": [1]}), tick=tick)


@pytest.mark.parametrize(
    ("text", "starts"),
    [
        ("Name,Monday (1pm-6pm),Friday (5pm-10pm)|Ida,1-2,|Ole,,8-9", ["Mon 13:00", "Fri 20:00"]),
        ("Slot,1,2|Mon 9-10,1,0|Mon 10-11,0,1", ["Mon 09:00", "Mon 10:00"]),
    ],
)
def test_hours_and_numbers_in_headings(run, text, starts):
    assert [row["start"] for row in json.loads(run(text).stdout)["schedule"]] == starts


@pytest.mark.parametrize(
    ("text", "options", "exit", "words"),
    [
        (TWO + "Ida,V,Q|Ole,P,V", "", 2, "with --tick"),
        (TWO + "Ida,yes,Q|Ole,no,yes", "", 2, "with --tick"),
        (TWO + "Ida,1 (only after lunch),2|Ole,2,1", "", 2, "only after lunch"),
        ("Time,Ida,Ole|Mon 9-10,V,Q|Mon 10-11,P,V", "", 0, "not read as ticks"),
        (TWO + "Ida,Yes,Works|Ole,Works,Yes", "", 0, "the same yes"),
        (TWO + "Ida,4 (ideal),1 (poor)|Ole,1 (poor),4 (ideal)", "", 0, "warning: the numbers"),
        (",1,2,3|A,1,0,1|B,0,1,1", "", 0, "taken for times"),
        (",05-04-0900,05-04-1400|Ida,1,0|Ole,1,1", "", 2, '"05-04-0900", "05-04-1400" in the'),
        ("Name,2-3 PM,3-4 PM,2-3 PM2,3-4 PM2|Ida,x,,,|Ole,,,x,", "", 2, "on which day"),
        ("Name,Day 1 [9am-10am],Day 2 [9am-10am]|Ida,x,|Ole,,x", "--windows Day", 2, "which day"),
        ("Name,Monday (1pm-6pm),Friday (1pm-6pm)|Ida,9-10,", "", 2, "within the heading"),
        (f'Name,Monday|Ida,"{"9-10am, " * 9}Later"|Ole,9-10am', "", 2, 'at "Later"'),
    ],
)
def test_the_true_cause_is_named(run, text, options, exit, words):
    assert words in run(text, options, exit).stderr
