"""One person must not count as two, nor two as one, without a warning."""

import io

import polars as pl
import pytest

from slotfit import rota, solve
from slotfit.model.problem import model_of
from slotfit.reading.cells.names import names_in_column, warn_of_near_duplicates
from slotfit.reading.jobs.problem import read_jobs
from slotfit.reading.options import Reading


def table(text):
    return pl.read_csv(io.StringIO(text), infer_schema=False)


def read(text, columns, **settings):
    """Return the jobs, and all the warnings as one text."""
    reading = Reading(last_answer=settings.pop("last_answer", False))
    return read_jobs(table(text), columns, reading, settings), "\n".join(reading.warnings)


@pytest.mark.parametrize("mark", [" & ", "&", " and ", " und ", " + ", " / ", "/", ", and "])
def test_a_speaker_joined_to_another_is_not_booked_twice(mark):
    text = f'id,who,from,to\nA,"Ida Berg{mark}Ole Dahl",9:00,10:00\nB,Ole Dahl,9:00,11:00\n'
    jobs, warned = read(text, {"people": "who"}, slot="1h", machines=2)
    assert [start.hour for start in solve(jobs.problem).start] == [9, 10]
    assert not warned


@pytest.mark.parametrize(
    ("cells", "commas", "first", "warns"),
    [
        (["Ida Berg & Ole Dahl"], None, ["Ida Berg & Ole Dahl"], True),
        (["Ida & Ole"], "split", ["Ida", "Ole"], False),
        (["Ida & Ole", "Ole"], "keep", ["Ida & Ole"], False),
        (["Ida, Ole and Pia", "Pia"], None, ["Ida", "Ole", "Pia"], False),
        (["Ida, Ole, and Pia", "Ida"], None, ["Ida", "Ole", "Pia"], False),
        (["Ida & Pia", "Ida, Ole", "Ole"], None, ["Ida", "Pia"], False),
        (["Holm, Eva & Berg, Ole", "Holm, Eva"], None, ["Holm, Eva", "Berg, Ole"], True),
        (["Health and Safety", "Ida, Ole", "Ole"], None, ["Health and Safety"], True),
        (["Mr and Mrs Lee", "Ida & Ole", "Ole"], None, ["Mr and Mrs Lee"], False),
        (["R&D", "Ida & Ole", "Ole"], None, ["R&D"], False),
        (["Holm (art and music)", "Holm"], None, ["Holm (art and music)"], False),
        (["Sandy Anderson", "Sandy"], None, ["Sandy Anderson"], False),
    ],
)
def test_and_is_judged_as_commas_are(cells, commas, first, warns):
    reading = Reading(commas=commas)
    assert names_in_column(cells, [], reading, "it")[0] == first
    assert bool(reading.warnings) == warns


def test_a_busy_file_may_join_names():
    busy = table("what,who,from,to\nLunch,Ida & Ole,9:00,10:00\n")
    jobs, _ = read("id,who,from,to\nA,Ida,9:00,12:00\n", {"people": "who"}, slot="1h", busy=busy)
    assert solve(jobs.problem).start[0].hour == 10


def test_a_couple_in_a_poll_keeps_its_own_times():
    poll = "Name,Mon 9-12,Tue 9-12,Wed 9-12\nAnn & Tom,x,,\nAnn,,x,\nTom,,,x\n"
    jobs, warned = read(poll, {}, rota=True, need=2)
    assert rota(jobs.problem).schedule.chosen == [["Ann & Tom"], ["Ann"], ["Tom"]]
    assert '"Ann & Tom" is one name, and has nothing to do with "Ann"' in warned


@pytest.mark.parametrize(
    ("one", "other", "warns"),
    [
        ("Ms Holm", "Ms. Holm", True),
        ("Ms Holm", "Ms\xa0 Holm", True),
        ("Anne-Marie", "Anne Marie", True),
        ("O'Neil", "O’Neil", True),
        ("Müller", "Muller", True),
        ("Strauß", "STRAUSS", True),
        ("Holm, Eva", "Eva Holm", True),
        ("B 101", "B101", True),
        ("Mr Holm", "Ms Holm", False),
        ("1.11", "11.1", False),
        ("C+", "C-", False),
        ("-1", "1", False),
    ],
)
def test_two_spellings(one, other, warns):
    reading = Reading()
    warn_of_near_duplicates([one, other], reading)
    assert bool(reading.warnings) == warns


@pytest.mark.parametrize("option", ["on", "people", "by", "one_per"])
def test_every_pair_of_spellings_is_named(option):
    text = "Where,due\nAula,4\naula,4\nLab 1,4\nLab1,4\n"
    warned = read(text, {option: "Where"})[1]
    assert '"Aula" and "aula" are spelled differently' in warned
    assert '"Lab 1" and "Lab1"' in warned


def test_rooms_and_teams_that_hide_a_list():
    assert '"Aula or Lab" is one' in read("Room,due\nAula or Lab,4\nLab,4\n", {"on": "Room"})[1]
    poll = "Name,Role,Mon 9-12\nIda,Sound & Coffee,x\nOle,Coffee,x\n"
    assert '"Sound & Coffee" is one' in read(poll, {}, rota=True, teams="Role")[1]


def evening(headings, *rows, **settings):
    lines = [f"{row},17:00,18:00,Teacher {k}" for k, row in enumerate(rows)]
    text = "\n".join([f"{headings},From,Until,Teachers", *lines])
    jobs, warned = read(text, {"each": "Teachers"}, slot="10min", **settings)
    return jobs.columns["own"], warned


@pytest.mark.parametrize(
    ("headings", "rows", "own", "warning"),
    [
        ("Class,Pupil", ["7A,Ann", "7A,Bo"], "Pupil", ""),
        ("Class,Pupil", ["7A,Ann", "7B,Bo"], "Pupil", ""),
        ("Class name,Learner", ["7A,Ann", "7A,Bo"], "Learner", ""),
        ("Luokka,Nimi", ["7A,Ann", "7A,Bo"], "Nimi", ""),
        ("Class,Notes", ["7A,early", "7B,late"], "Class", ""),
        ("E-mail,Class,Family", ["a@x.org,7A,Lee", "b@x.org,7B,Wu"], "Family", ""),
        ("E-mail,Comments", ["a@x.org,early", "b@x.org,late"], "E-mail", ""),
        ("Company,Contact name", ["Acme,Ann", "Bolt,Bo"], "Company", ""),
        ("Family,Child", ["Smith,Ann", "Smith,Bo"], "Family", 'as "Smith", are taken for one'),
        ("E-mail,Child", ["a@x.org,Ann", "a@x.org,Bo"], "Child", 'give "E-mail" as `id`'),
    ],
)
def test_whose_row_it_is(headings, rows, own, warning):
    taken, warned = evening(headings, *rows)
    assert taken == own
    assert warning in warned if warning else not warned


def test_a_column_that_a_goal_names_stays_the_family():
    rows = "a@x.org,Lee", "b@x.org,Wu"
    assert evening("E-mail,Family", *rows, prefer="E-mail=short-waits")[0] == "E-mail"


def test_a_class_does_not_answer_a_poll():
    poll = "Class,Pupil,Mon 9-12,Tue 9-12\n7A,Ann,x,\n7A,Bo,,x\n"
    assert model_of(read(poll, {}, rota=True)[0].problem).people.names == ("Ann", "Bo")


@pytest.mark.parametrize(
    ("columns", "settings"),
    [({}, {"rota": True}), ({}, {"last_answer": True}), ({"one_per": "Name"}, {})],
)
def test_one_name_with_two_addresses(columns, settings):
    poll = "Name,Mail,Mon 9-12,Tue 9-12\nSmith,a@x.org,x,\nSmith,{},,x\nLee,c@x.org,x,x\n"
    assert 'differ under "Mail"' in read(poll.format("b@x.org"), columns, **settings)[1]
    assert 'differ under "Mail"' not in read(poll.format("A@x.org"), columns, **settings)[1]
