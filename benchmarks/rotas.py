"""A festival's rota beside the model that one would write for CP-SAT by hand, and at scale."""

from collections import defaultdict
from dataclasses import dataclass, field
from random import Random

from ortools.sat.python import cp_model

import slotfit
from benchmarks.harness import best_of, header, in_process, peak_memory, rounded, row, seconds

LIMIT = 30
HOURS, POSTS, VOLUNTEERS = 60, 10, 900


@dataclass
class Festival:
    """A shift is an hour, those who are trained for its post, and how many of them it needs."""

    shifts: list[tuple[int, list[str], int]] = field(default_factory=list)
    hours_of: dict[str, list[int]] = field(default_factory=dict)

    def problem(self) -> slotfit.Problem:
        return slotfit.Problem(
            release=[hour for hour, _, _ in self.shifts],
            deadline=[hour + 1 for hour, _, _ in self.shifts],
            machines="unlimited",
            people=[slotfit.AnyOf(trained, count) for _, trained, count in self.shifts],
            available={name: [(k, k + 1) for k in own] for name, own in self.hours_of.items()},
            prefer=["even-load"],
        )


def festival(blocks: int, hours: int = HOURS, volunteers: int = VOLUNTEERS) -> Festival:
    """Blocks of days that follow each other, each with volunteers of its own.

    Each post has a third of them to draw on, and needs 3 to 8 in every hour. A volunteer offers
    from 2 hours up to a third of the block.
    """
    random, event = Random(0), Festival()
    for block in range(blocks):
        times = range(block * hours, (block + 1) * hours)
        names = [f"volunteer {block}.{k}" for k in range(volunteers)]
        for _ in range(POSTS):
            trained = random.sample(names, volunteers // 3)
            event.shifts += [(hour, trained, random.randint(3, 8)) for hour in times]
            for name in trained:
                if name not in event.hours_of:
                    event.hours_of[name] = random.sample(times, random.randint(2, hours // 3))
    return event


def by_hand(event: Festival) -> tuple[int | None, bool]:
    """A Boolean for each shift and volunteer. Gives the sum of squares, and whether it is least."""
    model, offered = cp_model.CpModel(), {name: {*own} for name, own in event.hours_of.items()}
    choices = defaultdict(lambda: defaultdict(list))
    for hour, trained, count in event.shifts:
        works = {name: model.new_bool_var("") for name in trained if hour in offered[name]}
        model.add(sum(works.values()) == count)
        for name, choice in works.items():
            choices[name][hour].append(choice)
    squares = []
    for by_hour in choices.values():
        for at_once in by_hour.values():
            model.add_at_most_one(at_once)
        load = model.new_int_var(0, len(by_hour), "")
        model.add(load == sum(map(sum, by_hour.values())))
        squares.append(model.new_int_var(0, len(by_hour) ** 2, ""))
        model.add_multiplication_equality(squares[-1], [load, load])
    model.minimize(sum(squares))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = LIMIT
    status = solver.solve(model)
    is_found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(solver.objective_value) if is_found else None, status == cp_model.OPTIMAL


def ours(event: Festival) -> slotfit.Rota:
    """Building the Problem is included."""
    plan = slotfit.rota(event.problem())
    assert plan.optimal
    assert not plan.unfilled
    return plan


def beside_cp_sat(*size: int) -> None:
    own, plan = best_of(3, ours, event := festival(1, *size))
    slotfit.verify(event.problem(), plan)
    other, (value, is_proved) = best_of(1, by_hand, event)
    least = plan.schedule.goals[0].value
    assert value is None or (value == least if is_proved else value >= least)
    header(f"{len(event.shifts):,} shifts", "time", "sum of squared loads", "proved least")
    row("slotfit", seconds(own), f"{least:,}", "yes")
    found = "no plan" if value is None else f"{value:,}"
    peer = f"{'over ' * (not is_proved)}{seconds(other)} ({rounded(other / own)}×)"
    row("CP-SAT by hand", peer, found, "yes" if is_proved else "no")


def _time_and_memory(blocks: int, *size: int) -> tuple[int, int, float, int]:
    ours(Festival([(0, ["Kim"], 1)], {"Kim": [0]}))  # Loading OR-Tools is not counted.
    event = festival(blocks, *size)
    memory, plan = peak_memory(lambda: ours(event))
    slotfit.verify(event.problem(), plan)
    return len(event.shifts), len(event.hours_of), best_of(3, ours, event)[0], memory


def scale(*size: int) -> None:
    header("shifts", "volunteers", "time", "peak memory")
    runs = [in_process(600, _time_and_memory, blocks, *size) for blocks in (1, 10)]
    _, _, first_time, first_memory = runs[0]
    for shifts, volunteers, time, memory in runs:
        row(
            f"{shifts:,}",
            f"{volunteers:,}",
            f"{seconds(time)} ({rounded(time / first_time)}×)",
            f"{memory / 1e6:,.1f} MB ({rounded(memory / max(first_memory, 1))}×)",
        )
