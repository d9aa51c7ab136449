"""Planners read their own nouns, while their own text and all that is stored stay as they are."""

import json
import re
import threading
from html import unescape
from pathlib import Path

import pytest

import slotfit
from slotfit.model.wording import in_nouns, nouns, phrase, spoken, telling_words_apart
from slotfit.page import actions, downloads, view
from slotfit.page.examples import EXAMPLES
from slotfit.page.inputs import Inputs
from slotfit.page.kinds import KINDS
from slotfit.page.session import Session
from slotfit.reading.formats.source import InMemory

OWN = "Odd job {machine}"
POLL = f"Name,{OWN},Lab\nAna,x,x\n"
TIMES = f"id,from,to\n{OWN},9:00,10:00\nBo,9:00,10:00\n"
CAVEAT = "not proved best: the jobs might be shared more evenly"


def library_nouns(text):
    return re.findall(r"(?i).{0,30}(?<!-)\b(?:job|machine)s?\b(?!\.csv)", text.replace(OWN, ""))


class Page:
    """Uses the page without a browser, and checks each state for the library's nouns."""

    def __init__(self, inputs=None):
        self.session = Session(Inputs())
        actions.plan(self.session, inputs or Inputs())
        self.read()

    def read(self):
        while self.session.work:
            threading.Event().wait(0.005)
        with self.session.wording():
            html = re.sub("<code.*?</code>", "", view.render(self.session))
        labels = re.findall(r'(?:title|aria-label|placeholder)="([^"]*)"', html)
        text = unescape(" ".join([re.sub("<[^>]*>", " ", html), *labels]))
        assert "fault in slotfit" not in text
        assert not library_nouns(text)
        return text

    def does(self, **fields):
        fields["version"] = self.session.version
        with self.session.wording():
            actions.act(self.session, {name: [str(value)] for name, value in fields.items()})
        return self.read()

    def saved(self):
        with self.session.wording():
            return json.loads(downloads.work_file(self.session.state))

    def opens(self, saved):
        actions.take_file(self.session, "jobs", "a.slotfit", json.dumps(saved).encode())
        return self.read()


def page_of(table, kind, **settings):
    return Page(Inputs({"jobs": InMemory("a.csv", table.encode())}, settings).with_kind(kind))


def test_nouns_have_their_forms_inside_a_block_only():
    stored = phrase("is {} {nouns.a_job}?", "my job: {0}")
    with telling_words_apart({"job": "interview", "machine": "room"}):
        assert (nouns.a_job, nouns.jobs, nouns.Machine) == ("an interview", "interviews", "Room")
        assert spoken(stored) == "is my job: {0} an interview?"
        assert spoken("a job of my own") == "a job of my own"
        assert in_nouns("old_machine") == "old room"
    assert stored == spoken(stored) == "is my job: {0} a job?"
    assert str(slotfit.solve(slotfit.Problem(deadline=[1]))).startswith("1 job scheduled on 1 mac")


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_is_changed_in_its_own_nouns(name):
    page = Page(EXAMPLES[name].inputs())
    if not page.session.state.editable:
        page.does(way="fit-most")
    page.does(job=0)
    for place in page.session.state.places[-1:]:
        page.does(place=f"{place.start}:{place.machine}")
        page.does(agree="")
    for change in ({"shut": 0}, {"drop": 1}, {"away": 0}, {"find": "o"}):
        page.does(**change)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "rota"])
@pytest.mark.parametrize(
    ("table", "settings", "said"),
    [
        (TIMES, {}, "({}s start on a grid)"),
        (TIMES, {"slot": "1h", "machines": "1"}, "2 {}s need"),
        (TIMES, {"slot": "1h", "machines": "2"}, "2 {}s scheduled on 2 rooms"),
        (f"id,due\n{OWN},1\n{OWN},2\n", {}, "give every {} its own"),
        (f"id,due,after\n{OWN},1,C\n", {}, "not the id of any {}"),
        (f"id,due,room\n{OWN},1,A\n", {"on": "room", "machines": "B,C"}, "none of the rooms"),
    ],
)
def test_the_page_keeps_the_users_own_job(kind, table, settings, said):
    text = page_of(table, kind, **settings).read()
    assert said.format(KINDS[kind].job) in text
    assert OWN in text


def test_a_new_kind_of_plan_brings_its_nouns_and_undo_the_old_ones():
    page = page_of(TIMES, "talks", slot="1h", machines="1")
    assert "appointment" not in page.read()
    assert "drop 1 appointment" in page.does(kind="appointments").lower()
    assert "drop 1 talk" in page.does(undo="").lower()


def test_saved_work_holds_the_librarys_nouns_and_opens_in_the_planners():
    page = page_of(POLL, "rota")
    question = "How many volunteers does each shift need?"
    assert question in page.read()
    page.does(decline="")
    saved = page.saved()
    assert saved["declined"] == ["How many volunteers does each job need?"]
    other = Page()
    text = other.opens(saved | {"caveat": CAVEAT})
    assert question not in text
    assert "2 shifts" in text
    assert "the shifts might be shared more evenly" in text
    assert other.saved()["caveat"] == CAVEAT
    with other.session.wording():
        assert CAVEAT in downloads.plan_file(other.session.state, "csv").decode()


@pytest.mark.parametrize(
    ("options", "exit", "said"),
    [
        ("--at-most 1", 0, "with at most 1 shift"),
        ("--at-most 1.5", 2, "error: --at-most"),
        ("--need -1", 2, "a column of the shifts"),
        ("--shifts twice.csv", 2, "give every shift its own"),
        ("--shifts once.csv --capacity rooms.csv", 2, "start, end and rooms"),
    ],
)
def test_a_rota_speaks_of_shifts(cli, options, exit, said):
    Path("twice.csv").write_text("id,start,end\nA,0,1\nA,1,2")
    Path("once.csv").write_text("id,start,end\nA,0,1")
    Path("rooms.csv").write_text("start,end\n0,1")
    done = cli(f"rota jobs.csv {options} --format table", POLL, exit=exit)
    assert said in done.output
    assert exit or OWN in done.output
    assert not library_nouns(done.output)


def test_json_and_csv_keep_the_librarys_nouns(cli):
    done = cli("rota jobs.csv --at-most 1 --format json", POLL)
    assert json.loads(done.stdout)["conflicts"][0]["limits"] == ["at most 1 job"]
    cli("rota jobs.csv -o plan.csv")
    check = "verify jobs.csv plan.csv --rota --at-most 1"
    assert "Ana has 2 shifts, but at most 1 shift" in cli(check, exit=1).stderr
    for form in ("json", "csv"):
        assert "Ana has 2 jobs, but at most 1 job" in cli(f"{check} --format {form}", exit=1).stdout


def test_a_rotas_calendar_keeps_its_machines(cli):
    poll = "Name,2026-05-04 09:00-10:00,2026-05-04 10:00-11:00\nAna,x,x\n"
    cli("rota jobs.csv --machines 2 -o plan.ics", poll)
    assert "machine: 1" in Path("plan.ics").read_text("utf-8")
