"""Moves, changes and saved work. Each plan that is looked at goes through `verify`."""

import csv
import io
import json
import threading
import zipfile
from pathlib import Path

import pytest
from browsing import choose, download, press, settled
from editing import verified

from slotfit.changes import moving
from slotfit.page import actions, downloads, saving, steps, view
from slotfit.page.examples import EXAMPLES
from slotfit.page.inputs import Inputs
from slotfit.page.session import Session
from slotfit.reading.formats.source import InMemory
from slotfit.solvers.search.optimising import Optimiser

SAVED = Path(__file__).parents[1] / "files" / "saved-work-1" / "week.slotfit"
THREE = "id,release,deadline\nAna,9:00,10:00\nBo,9:00,10:30\nCy,9:00,11:00\n"
VISITS = """Family,Teacher,Date,Start,End
Ward,Holm,2026-05-04,9:00,12:00
Ward,Ng,2026-05-04,9:00,12:00
Diaz,Holm,2026-05-04,9:00,12:00
Diaz,Ng,2026-05-04,9:00,12:00
"""


class Planner:
    """Uses the page without a browser."""

    def __init__(self, table=None, **settings):
        self.session = Session(Inputs(settings=settings))
        if table:
            self.drop("a.csv", table.encode())

    def _waited(self):
        while self.session.work:
            threading.Event().wait(0.005)
        assert "fault in slotfit" not in self.session.notice
        return self

    def drop(self, name, content, role="jobs"):
        actions.take_file(self.session, role, name, content)
        return self._waited()

    def does(self, **fields):
        fields["version"] = self.session.version
        with self.session.wording():
            actions.act(self.session, {name: [str(value)] for name, value in fields.items()})
        return self._waited()

    def moves(self, job, time):
        state = self.does(job=job).session.state
        place = next(p for p in state.places if time in state.editable.model.axis.say(p.start))
        return self.does(place=f"{place.start}:{place.machine}").does(agree="")

    @property
    def text(self):
        with self.session.wording():
            return view.render(self.session)

    @property
    def plan(self):
        verified(self.session.state.editable)
        return {each.job: each for each in self.session.state.draft.records()}

    def file(self, form):
        return downloads.plan_file(self.session.state, form)

    def saved(self):
        return downloads.work_file(self.session.state)


def test_pins_outlast_a_new_file_and_settings_or_are_named():
    planner = Planner(THREE, slot="30min").moves(2, "10:30").moves(0, "09:30")
    before = planner.plan
    planner.drop("a.csv", THREE.replace("Ana,", "Dee,9:00,12:00\nAna,").encode())
    assert planner.does(apply="", machines="2").plan | before == planner.plan
    assert "could not be kept" not in planner.text
    planner.drop("a.csv", THREE.replace("11:00", "10:30").encode())
    assert "Cy was pinned to 10:30 to 11:00, room 1, and is now at" in planner.text
    assert (planner.plan["Ana"], planner.plan["Bo"]) == (before["Ana"], before["Bo"])
    planner.drop("a.csv", b"id,release,deadline\nAna,1,5\n").does(apply="", slot="1")
    assert "Ana was pinned to 09:30" in planner.text


def test_pins_outlast_a_file_that_cannot_be_read_and_rows_in_another_order():
    planner = Planner(VISITS, slot="30min", people=["Family", "Teacher"], id="").moves(0, "11:30")
    before, (heading, *rows) = planner.plan, VISITS.splitlines()
    assert planner.drop("a.csv", b"\0\1").session.state.fault
    assert planner.drop("a.csv", "\n".join([heading, *rows[::-1]]).encode()).plan == before
    assert sum(each.pinned for each in before.values()) == 1


def test_a_plan_outlasts_the_names_of_its_rooms():
    planner = Planner(
        THREE.replace("10:30", "9:30").replace("10:00", "9:30"), slot="30min", machines="A,B"
    )
    before = planner.moves(2, "10:30").plan
    after = planner.does(apply="", machines="3").plan
    assert [each.start for each in after.values()] == [each.start for each in before.values()]
    assert {each.machine for each in after.values()} == {"1", "2"}


@pytest.mark.parametrize("more", [{}, {"gap": "1"}])
def test_each_group_has_the_plan_that_is_shown(more):
    """Without the gap, all groups are solved in one batch."""
    table = "id,site,deadline\nA,north,9\nB,south,1\nC,north,1\nD,south,9\n"
    planner = Planner(table, by="site", slot="1", **more)
    shown = csv.DictReader(io.StringIO(planner.file("csv").decode()))
    assert {row["id"]: row["start"] for row in shown} == {
        job: at.start for job, at in planner.plan.items()
    }


def test_whoever_is_away_cancels_their_jobs_in_every_download():
    planner = Planner(VISITS, slot="30min", people=["Family", "Teacher"], id="")
    before, people = planner.plan, planner.session.state.editable.model.people.names
    planner.does(away=people.index("Diaz")).does(away=people.index("Ng"), until="11:00")
    after = planner.plan
    assert after == {"Ward / Holm": before["Ward / Holm"], "Ward / Ng": after["Ward / Ng"]}
    assert after["Ward / Ng"].start == "11:00"
    assert "is cancelled" in planner.text
    assert "No command gives this plan" in planner.text
    assert b"Diaz" not in planner.file("csv") + planner.file("ics")
    assert b"20260504T110000" in planner.file("ics")
    with zipfile.ZipFile(io.BytesIO(planner.file("zip"))) as each:
        assert b"20260504T110000" in each.read("Ng.ics")
    assert planner.does(withdraw=0).does(withdraw=0).plan == before
    assert "Nobody needs to be told" in planner.text


def test_a_change_that_leaves_no_plan_has_ways_out_and_loses_nothing():
    planner = Planner(THREE, slot="30min").moves(2, "10:30")
    before = planner.plan
    assert "Drop 1 appointment" in planner.does(shut=0, until="10:00").text
    planner.does(way="fit-most")
    assert (planner.plan["Ana"].start, planner.plan["Cy"]) == ("", before["Cy"])
    assert "is dropped" in planner.text
    assert planner.does(undo="").does(withdraw=0).plan == before


@pytest.mark.parametrize(
    ("times", "said"),
    [
        ({"since": "soon"}, "write it like 09:00"),
        ({"since": "11:00", "until": "9:00"}, "not after"),
    ],
)
def test_a_bad_time_changes_nothing(times, said):
    planner = Planner(THREE, slot="30min")
    state = planner.session.state
    assert said in planner.does(shut=0, **times).session.notice
    assert planner.session.state is state


@pytest.mark.parametrize("shifts", ["Mon 9:00-12:00,Tue 9:00-12:00", "Bar,Door"])
def test_every_swap_that_is_offered_is_made(shifts):
    poll = f"Name,{shifts}\nIda,yes,yes\nOle,yes,yes\nPia,yes,yes\n"
    planner, made = Planner(at_most=["1"]).does(kind="rota").drop("a.csv", poll.encode()), 0
    before, chosen = planner.plan, planner.session.state.editable.plan.chosen.tolist()
    for giver in (f"{job}:{k}" for job, row in enumerate(chosen) for k in row if k >= 0):
        for k, swap in enumerate(planner.does(giver=giver).session.state.swaps[:-1]):
            after = planner.does(giver=giver).does(swap=k).plan
            for job, gives, takes in swap.handovers:
                assert {*after[job].chosen} - {""} >= {*before[job].chosen, takes} - {gives, ""}
                assert gives not in after[job].chosen
            assert Planner().drop("a.slotfit", planner.saved()).plan == after
            assert planner.does(undo="").plan == before
            made += 1
    assert made == 4


def test_the_loads_and_open_places_are_worked_out_again():
    planner = Planner().does(example="rota")
    planner.does(away=planner.session.state.editable.model.people.names.index("Ole"))
    assert sum(each.chosen.count("") for each in planner.plan.values()) == 2
    assert "2 open places" in planner.text
    assert "0 shifts: Ole" in planner.text
    assert "Whom to tell" not in planner.does(told="").text


def test_each_kind_of_plan_has_its_own_words():
    for example, job in [("rota", "shift"), ("evening", "meeting")]:
        assert f"The fewest {job}s change" in Planner().does(example=example).text


@pytest.mark.parametrize("name", EXAMPLES)
def test_saved_work_comes_back_without_a_search(name, monkeypatch):
    planner = Planner().does(example=name)
    planner.does(way="fit-most").does(drop=0)
    monkeypatch.setattr(steps, "read_and_plan", None)
    again = Planner().drop("renamed.txt", planner.saved())
    assert again.plan == planner.plan
    assert again.file("csv") == planner.file("csv")
    assert again.saved() == planner.saved()


def test_the_first_version_of_saved_work_opens():
    planner = Planner().drop(SAVED.name, SAVED.read_bytes())
    assert {job: (at.start, at.machine, at.pinned) for job, at in planner.plan.items()} == {
        "Ana": ("09:30", "Aula", False),
        "Cy": ("10:30", "Aula", True),
    }
    assert "Aula is closed until 9:30" in planner.text
    assert "Whom to tell" in planner.text


@pytest.mark.parametrize("path", sorted(SAVED.parent.iterdir()), ids=lambda path: path.stem)
def test_saved_work_of_version_1_has_its_pins_changes_and_roles(path):
    stored = json.loads(path.read_bytes())
    planner = Planner().drop(path.name, path.read_bytes())
    assert not planner.session.notice
    records = planner.plan.values() if stored["is_shown"] else planner.session.state.draft.records()
    assert {at.job: (at.start, list(at.chosen), at.pinned) for at in records} == {
        row["job"]: (row["start"], row["chosen"], row["pinned"]) for row in stored["plan"]
    }
    assert [each._asdict() for each in planner.session.state.draft.edits.changes] == stored[
        "changes"
    ]


def damaged():
    content = SAVED.read_bytes()
    data = json.loads(content)
    yield from ((each, "damaged") for each in (content[:-9], b"", b"\x80\x04N.", b"[" * 10**5))
    yield b'{"id": 1}', "not work that was saved"
    yield json.dumps(data | {"version": saving.VERSION + 1}).encode(), "newer"
    for other in [
        *({name: 1.5} for name in data if name != "format"),
        *({"settings": {name: "other.csv"}} for name in ("available", "output", "jobs", "nothing")),
        {"settings": {"slot": ["1h"]}},
        {"settings": {"title": "\ud800"}},
        {"way": "offers"},
        {"files": {"jobs": "other.csv"}},
        {"files": {"jobs": data["files"]["jobs"] | {"base64": "aWQK"}}},
        {"changes": [data["changes"][0] | {"kind": "other"}]},
        {"plan": [data["plan"][0] | {"chosen": [1]}]},
    ]:
        yield json.dumps(data | other).encode(), "damaged"


def test_a_file_that_is_no_saved_work_loses_nothing():
    planner = Planner(THREE, slot="30min")
    state = planner.session.state
    for content, said in damaged():
        assert said in planner.drop("a.slotfit", content).session.notice, content[:300]
        assert planner.session.state is state


def test_a_saved_plan_that_breaks_a_rule_is_not_shown():
    planner = Planner().drop("a.slotfit", SAVED.read_bytes().replace(b'"09:30"', b'"09:00"'))
    assert "does not hold" in planner.session.notice
    assert (planner.plan["Ana"].start, planner.plan["Ana"].machine) != ("09:00", "Aula")


def test_work_too_large_to_open_is_not_saved(monkeypatch):
    monkeypatch.setattr(saving, "MOST_BYTES", 100)
    with pytest.raises(ValueError, match="could not be opened again"):
        Planner(THREE, slot="30min").saved()


def test_a_free_place_is_taken_while_the_others_are_still_sought(page, monkeypatch):
    go_on = threading.Event()
    monkeypatch.setattr(moving, "possible_places", lambda *_: go_on.wait(60) and [])
    press(choose(page, "jobs", "a.csv", THREE), "30 minutes").click("#job-2")
    page.get_by_text("Looking for more").wait_for()
    page.get_by_role("button", name="Move to 10:30").click()
    assert "Cy is now at 10:30" in page.inner_text("#last-move")
    go_on.set()


def test_a_change_is_made_at_phone_width_saved_and_opened_again(page):
    page.set_viewport_size({"width": 360, "height": 700})
    press(choose(page, "jobs", "a.csv", THREE.replace("Cy", "<i>job</i>")), "30 minutes")
    page.click("#new-change summary")
    page.select_option("#change-shut", "0")
    page.fill("#shut-since", "10:00")
    page.fill("#shut-until", "10:30")
    page.press("#shut-until", "Enter")
    news = settled(page).inner_text("#news-by-person")
    assert news == "<i>job</i>: now at 10:30 to 11:00, not 10:00 to 10:30"
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    plan, work = download(page, "CSV"), download(page, "Save your work")
    assert [row["status"] for row in csv.DictReader(io.StringIO(plan.decode()))][-1] == "moved"
    choose(press(page, "Start again"), "work", "a.slotfit", work)
    assert (download(page, "CSV"), page.inner_text("#news-by-person")) == (plan, news)


def test_the_best_plan_so_far_is_drawn_while_the_search_goes_on(page, server, monkeypatch):
    def endless(_, budget):
        while budget.goes_on():
            threading.Event().wait(0.02)

    monkeypatch.setattr(Optimiser, "run", endless)
    table = InMemory("a.csv", b"id,who,release,deadline\nA,Ward,9:00,11:00\nB,Ward,11:00,12:00\n")
    settings = {"slot": "30min", "people": ["who"], "prefer": ["short-waits"]}
    actions.plan(server.session, Inputs({"jobs": table}, settings))
    page.reload()
    page.locator("#best .job").first.wait_for()
    drawn = sorted(page.locator("#best .job").evaluate_all("all => all.map(each => each.title)"))
    page.click("#enough")
    jobs = settled(page).locator("#timetable [name=job]")
    assert sorted(jobs.evaluate_all("all => all.map(each => each.title)")) == drawn
