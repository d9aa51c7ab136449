"""What a release has stored opens, whole.

Releases 0.1, 0.2 and 0.3 wrote the files in files/format-1, format-2 and format-3.
"""

import copy
import gzip
import json
import pickle
import pickletools
from pathlib import Path

import pytest
from brute_force import COMPARISONS

import slotfit
from slotfit import Problem, Window, pickles

STORED = Path(__file__).parents[1] / "files" / "format-1"
SECOND = STORED.with_name("format-2")
THIRD = STORED.with_name("format-3")
OPTIONS = "--slot 30min --timezone Europe/Berlin"


@pytest.mark.parametrize("extension", ["csv", "tsv", "csv.gz", "xlsx", "json", "parquet"])
def test_a_released_schedule_file_verifies_and_is_an_old_plan(cli, extension):
    jobs, plan = STORED / "jobs.csv", STORED / f"plan.{extension}"
    assert "leaves out 1 dropped job" in cli(f"verify {jobs} {plan} {OPTIONS}").stderr
    again = cli(f"replan {jobs} {plan} {OPTIONS} --machines 2").stderr
    assert "no job moved; 1 added: B2" in again


def test_released_pickles_give_the_same_answers():
    stored = pickle.loads((STORED / "answers.pickle").read_bytes())
    assert len(stored) >= 15
    for data, sentence, table in stored:
        for problem, result in (pickle.loads(data), copy.deepcopy(pickle.loads(data))):
            slotfit.verify(problem, result)
            assert (str(result), result.to_frame().rows()) == (sentence, table)
            assert result.method == "edf"


@pytest.mark.parametrize(
    "plan",
    sorted(path for folder in (SECOND, THIRD) for path in folder.glob("*plan*")),
    ids=lambda path: f"{path.parent.name}/{path.name}",
)
def test_a_schedule_file_of_format_2_or_3_verifies_and_is_kept_whole(cli, plan):
    files = f"{SECOND / 'jobs.csv'} {plan} {OPTIONS} --machines Oak,Ash --on Room --people Doctor"
    cli(f"verify {files}")
    rows = json.loads(cli(f"replan {files} --format json").stdout)["schedule"]
    assert [(row["id"], row["start"][11:16], row["machine"], row["status"]) for row in rows] == [
        ("B1", "09:00", "Oak", "kept"),
        ("B2", "10:00", "Oak", "kept"),
        ("=B3", "09:00", "Ash", "kept"),
        ("Zoë", "09:30", "Oak", "kept"),
    ]


def test_pickles_of_format_2_give_the_same_answers():
    stored = pickle.loads((SECOND / "answers.pickle").read_bytes())
    assert len(stored) >= 150
    for data, sentence, table, method in stored:
        for problem, result in (pickle.loads(data), copy.deepcopy(pickle.loads(data))):
            slotfit.verify(problem, result)
            assert str(result).startswith(sentence)
            assert (result.to_frame().rows(), result.method) == (table, method)


@pytest.mark.parametrize("plan", sorted(THIRD.glob("rota.*")), ids=lambda path: path.name)
def test_a_rota_of_format_3_verifies_and_is_kept_whole(cli, plan):
    poll, options = THIRD / "poll.csv", "--teams Role --need lead=1 --need helper=1"
    assert "the schedule is valid" in cli(f"verify {poll} {plan} --rota {options}").stderr
    rows = json.loads(cli(f"rota {poll} --old {plan} {options} --format json").stdout)["schedule"]
    assert [row["roles"] for row in rows] == [
        {"lead": ["Ida"], "helper": ["Zoë"]},
        {"lead": ["Pia"], "helper": ["Ida"]},
    ]


def test_pickles_of_format_3_give_the_same_answers():
    stored = pickle.loads((THIRD / "answers.pickle").read_bytes())
    assert len(stored) >= 6
    for data, table, values in stored:
        problem, result = pickle.loads(data)
        slotfit.verify(problem, result)
        assert result.to_frame().rows() == table
        assert [goal.value for goal in result.goals] == values


def test_every_question_of_format_3_opens_with_its_rules_and_goals():
    stored = pickle.loads(gzip.decompress((THIRD / "questions.pickle.gz").read_bytes()))
    assert len(stored) >= 75
    for name, (data, table, goals, short) in stored.items():
        problem, result = pickle.loads(data)
        slotfit.verify(problem, result)
        assert result.to_frame().rows() == table, name
        assert [(goal.name, goal.value) for goal in getattr(result, "goals", ())] == goals, name
        assert getattr(result, "short", None) == short, name
        if name.startswith("solve"):
            again = slotfit.solve(problem)
            assert [(goal.name, goal.value) for goal in getattr(again, "goals", ())] == goals, name
            assert again.feasible == result.feasible, name


OTHERS = {
    f"{folder.name}/{kind}": stored
    for folder in (SECOND, THIRD)
    for kind, stored in pickle.loads((folder / "others.pickle").read_bytes()).items()
}


@pytest.mark.parametrize("kind", OTHERS)
def test_all_else_that_could_be_pickled_opens(kind):
    data, told = OTHERS[kind]
    for value in (pickle.loads(data), pickle.loads(pickle.dumps(pickle.loads(data)))):
        if isinstance(value, slotfit.ByGroup):
            assert len(value.to_frame())
            for (label, result), (name, sentence) in zip(value.items(), told, strict=True):
                assert label == name
                assert str(result).startswith(sentence)
        else:
            assert str(value) == told


@pytest.mark.parametrize("question", COMPARISONS, ids=lambda question: question.__name__)
def test_pickles_name_nothing_but_the_function_that_restores_them(question):
    problem = Problem(
        windows=[[Window("09:00", "10:00", cost=1), ("11:00", "12:00")], [("11:00", "12:00")]],
        ids=["A", "B"],
        slot="1h",
        machines=["Aula", "Lab"],
        people=[["Kim"], ["Kim"]],
        available={"Kim": "09:00-17:00"},
    )
    result = question(problem, *[slotfit.solve(problem)] * (question is slotfit.replan))
    data = pickle.dumps((problem, result))
    texts = {text for _, text, _ in pickletools.genops(data) if isinstance(text, str)}
    assert {text for text in texts if text.startswith("slotfit.")} == {"slotfit.pickles"}
    problem, again = pickle.loads(data)
    slotfit.verify(problem, again)
    assert (type(again), str(again)) == (type(result), str(result))
    assert again.to_frame().equals(result.to_frame())


@pytest.mark.parametrize(
    ("name", "value"),
    [
        (b"zone_names\nas_zone\n(VEurope/Berlin\ntR.", "Europe/Berlin"),
        (b"columns\nNextDay\n(I1\ntR.", "01:00:00"),
        (b"weekdays\nNextWeek\n(VMon 01:00\ntR.", "Mon 01:00"),
    ],
)
def test_times_and_zones_that_name_their_old_module_open(name, value):
    assert str(pickle.loads(b"cslotfit.timeline." + name)) == value


def test_a_pickle_from_a_later_release_is_refused():
    with pytest.raises(ValueError, match="upgrade"):
        pickles.restore(pickles.VERSION + 1, {})


def test_a_plan_whose_meetings_are_named_after_addresses_is_kept_whole(cli):
    files = f"{THIRD / 'evening.csv'} {THIRD / 'meetings.csv'} --each Teachers --slot 10min"
    assert "the schedule is valid" in cli(f"verify {files}").stderr
    assert "no job moved; 0 changed in all" in cli(f"replan {files}").stderr
