"""Chosen people and their roles are read back from every output."""

import io
import json
from datetime import datetime

import polars as pl
import pytest
from outputs import as_output, untimed

import slotfit
from slotfit import AnyOf, Problem
from slotfit.model.errors import InputError
from slotfit.model.problem import model_of
from slotfit.reading.options import Reading
from slotfit.reading.plans.plan_files import Headings, read_plan
from slotfit.verify.plans import file_violations
from slotfit.writing.write import write

FORMS = ["csv", "tsv", "xlsx", "json", "parquet", "ics"]
ODD = ["=1+1", "Ida; Ole", "Ida", "Ole", '"Pia"', "-5", "a\\b, c\nd", "x" * 600]


def shifts(people, **more):
    times = [[datetime(2027, 3, 1 + k, hour) for k in range(len(people))] for hour in (9, 12)]
    given = {"ids": ["Mon", "Tue"][: len(people)], "release": times[0], "deadline": times[1]}
    return Problem(**given, length="3h", people=people, machines="unlimited", **more)


def written(result, form):
    write(as_output(result), form, file := io.BytesIO(), guard=True)
    return file.getvalue()


def violations(problem, source, reading=None):
    plan = read_plan(model_of(problem), source, reading or Reading(), Headings())
    return list(file_violations(model_of(problem), None, plan, None))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("roles", [("start", '=a"b'), ("Name", None)])
def test_odd_names_and_roles_are_read_back(tmp_path, form, roles):
    needs = [AnyOf(ODD[:2], 2, roles[0]), AnyOf(ODD[2:], 6, roles[1])]
    problem = shifts([needs, [AnyOf(ODD[2:4], 2, roles[0])]])
    (path := tmp_path / f"plan.{form}").write_bytes(written(slotfit.rota(problem), form))
    plan = read_plan(model_of(problem), path, Reading(), Headings())
    assert set(plan.chosen[0]) == {(name, roles[k > 1]) for k, name in enumerate(ODD)}
    assert plan.chosen[1] == [("Ida", roles[0]), ("Ole", roles[0])]
    assert violations(problem, path) == []
    assert not len(slotfit.replan(problem, path).changed)


@pytest.mark.parametrize("chosen", [["Ole", "Lee; Ng"], [["Ole"], ["Lee; Ng"]]])
def test_an_old_rota_of_fixed_shifts_needs_only_ids_and_people(chosen):
    problem = shifts([[AnyOf(["Ida", "Lee; Ng", "Ole"])]] * 2)
    old = pl.DataFrame({"id": ["Mon", "Tue"], "chosen": chosen})
    assert slotfit.rota(problem, old).schedule.chosen == [["Ole"], ["Lee; Ng"]]


def test_roles_are_checked_and_a_column_that_disagrees_is_pointed_out():
    problem = shifts([[AnyOf(["Ida", "Pia"], role="lead"), AnyOf(["Ole"], role="helper")]])
    plan = pl.DataFrame({"id": ["Mon"], "lead": ["Ole"], "helper": ["Ida"]})
    assert "Ole may not be chosen for Mon as lead" in violations(problem, plan)
    plan = pl.DataFrame({"id": ["Mon"], "chosen": ["Pia; Ole"], "lead": ["Ida"]})
    assert violations(problem, plan, reading := Reading()) == []
    assert '"Ida" is not in "chosen"' in reading.warnings[0]


def test_json_has_lists_and_the_machine_and_a_table_has_no_machine():
    answer = slotfit.rota(shifts([[AnyOf(['I"da'], 2, 'le"ad'), AnyOf(["Ole"], role="end")]]))
    document = json.loads(written(answer, "json"))
    (row,) = document["schedule"]
    assert (row["chosen"], row["machine"]) == (['I"da', "Ole"], 1)
    assert row["roles"] == {'le"ad': ['I"da'], "end": ["Ole"]}
    assert document["loads"] == {'I"da': 1, "Ole": 1}
    assert answer.to_frame().columns == ["id", "start", "end", "chosen", 'le"ad', "role end"]


@pytest.mark.parametrize("form", FORMS[:-1])
def test_shifts_without_times_are_read_back(tmp_path, form):
    old = slotfit.rota(untimed([[AnyOf(["Ole"])], [AnyOf(["Ida"])]]))
    (path := tmp_path / f"plan.{form}").write_bytes(written(old, form))
    problem = untimed([[AnyOf(["Ida", "Ole"])]] * 2)
    assert violations(problem, path) == []
    assert slotfit.rota(problem, path).schedule.chosen == [["Ole"], ["Ida"]]


def test_shifts_without_times_show_none():
    answer = slotfit.rota(untimed([[AnyOf(["Ole"], 2)], [AnyOf(["Ida"])]]))
    assert written(answer, "csv") == b"id,start,end,chosen\nLab A,,,Ole\nLab B,,,Ida\n"
    assert b"71" not in written(answer, "json")
    with pytest.raises(InputError, match="these shifts have none"):
        written(answer, "ics")
