"""Plans are read back with their chosen people and roles."""

import json
from pathlib import Path

import polars as pl
import pytest

import slotfit
from slotfit import AnyOf, Problem

POLL = """Name,Role,Mon 9-12,Tue 9-12
Ida,lead;helper,x,x
"Holm, Eva",helper,x,
=Pia,lead,,x
"""
BY_NAME = POLL.replace("Mon 9-12,Tue 9-12", "Lab A,Lab B")
DATED = POLL.replace("Mon", "2027-03-01").replace("Tue", "2027-03-02").replace("9-12", "9:00-12:00")
NEEDS = "--teams Role --need lead=1 --need helper=1"
FORMS = ["csv", "tsv", "xlsx", "json", "parquet"]


def two_shifts(names):
    shifts = {"ids": ["Mon", "Tue"], "release": [0, 1], "deadline": [1, 2]}
    return Problem(**shifts, people=[AnyOf(names)] * 2, machines="unlimited")


@pytest.mark.parametrize("question", [slotfit.rota, slotfit.replan])
@pytest.mark.parametrize("as_frame", [False, True])
def test_only_the_job_of_somebody_who_left_changes(question, as_frame):
    for stays in ("Ida", "Ole"):
        old = slotfit.rota(two_shifts([stays, "Gone"]))
        problem = two_shifts(["Ida", "Ole", "Pia"])
        new = question(problem, old.to_frame() if as_frame else old.schedule)
        slotfit.verify(problem, new)
        kept = old.schedule.chosen.index([stays])
        assert new.schedule.chosen[kept] == [stays]
        if question is slotfit.replan:
            assert new.to_frame()["status"].to_list() == ["kept", "other people"][:: 1 - 2 * kept]


def test_an_old_plan_without_people_is_warned_of():
    with pytest.warns(UserWarning, match='no column "chosen"'):
        slotfit.rota(two_shifts(["Ida"]), pl.DataFrame({"id": ["Mon"], "start": [0]}))


@pytest.mark.parametrize(
    ("poll", "form"),
    [*((poll, form) for poll in (POLL, BY_NAME) for form in FORMS), (DATED, "ics")],
)
def test_a_rota_that_was_written_is_valid_and_is_kept(cli, poll, form):
    cli(f"rota jobs.csv {NEEDS} -o plan.{form}", poll)
    assert "warning" not in cli(f"verify jobs.csv plan.{form} --rota {NEEDS}").stderr
    refused = cli(f"verify jobs.csv plan.{form} --rota {NEEDS} --at-most 1", exit=1)
    assert "Ida" in refused.stderr
    more = poll + "Ann,lead;helper,x,x\n"
    again = cli(f"rota jobs.csv {NEEDS} --old plan.{form} --format json", more)
    assert [row["roles"] for row in json.loads(again.stdout)["schedule"]] == [
        {"lead": ["Ida"], "helper": ["Holm, Eva"]},
        {"lead": ["=Pia"], "helper": ["Ida"]},
    ]


@pytest.mark.parametrize(
    ("row", "exit", "words"),
    [
        ("Ida,", 0, "warning: Lab B has 1 open place as helper"),
        (",Ida", 0, "warning: Lab B has 1 open place as lead"),
        ("Ida,Ida", 1, "Ida"),
        ("Ida,=Pia", 1, "=Pia may not be chosen for Lab B as helper"),
        ("Ida; =Pia,", 1, "Lab B has no place for"),
        ("Ida,Nobody", 1, "Nobody may not be chosen"),
    ],
)
def test_a_rota_made_by_hand(cli, row, exit, words):
    Path("plan.csv").write_text(f'id,lead,helper\nLab A,Ida,"Holm, Eva"\nLab B,{row}\n')
    assert words in cli(f"verify jobs.csv plan.csv --rota {NEEDS}", BY_NAME, exit=exit).stderr


@pytest.mark.parametrize("flag", ["--old", "--shifts"])
def test_every_input_is_safe_and_only_one_is_standard_input(cli, flag):
    Path("other.csv").write_text("id\n")
    assert "is an input" in cli(f"rota jobs.csv {flag} other.csv -o other.csv", POLL, exit=2).stderr
    assert "standard input" in cli(f"rota - {flag} -", exit=2, stdin=POLL).stderr
    assert "standard input" in cli("rota jobs.csv --old - --shifts -", exit=2, stdin=POLL).stderr


@pytest.mark.parametrize("names", [["a; b", "c"], ["a; b", "a", "b"], ['"a"', "b c"]])
def test_names_with_semicolons_and_quotes_come_back_whole(names):
    problem = Problem(deadline=[1], people=[AnyOf(names, len(names))])
    assert not len(slotfit.replan(problem, slotfit.solve(problem).to_frame()).changed)


def test_a_table_may_have_lists_of_people():
    old = pl.DataFrame({"id": ["Mon", "Tue"], "chosen": [["Pia"], ["Pia"]]})
    for table in (old, old.to_pandas()):
        assert slotfit.rota(two_shifts(["Ida", "Pia"]), table).loads == {"Ida": 0, "Pia": 2}


def test_an_old_rota_of_other_shifts_is_warned_of():
    with pytest.warns(UserWarning, match='none of the old plan\'s jobs is here: "Wed"'):
        slotfit.rota(two_shifts(["Ida"]), pl.DataFrame({"id": ["Wed"], "chosen": ["Ida"]}))


def test_people_that_are_not_checked_are_warned_of(cli):
    Path("plan.csv").write_text("id,start,chosen\nA,0,Ida\n")
    said = cli("verify jobs.csv plan.csv", "id,deadline\nA,1\n").stderr
    assert '"chosen" is not checked, as nobody is to be chosen; give --need or --rota' in said
