"""Every feature with every other, at ordinary and at extreme times. `verify` is the judge."""

from collections import Counter
from datetime import date, datetime, timedelta

import pytest
from asking import ask

from slotfit import (
    InputError,
    Problem,
    UnsupportedError,
    Window,
    fewest_machines,
    fit_most,
    least_cost,
    least_late,
    offers,
    replan,
    solve,
    tighten,
)
from slotfit.model.problem import model_of

BIG = 2**62
REFUSALS = ["limit of", "too many digits", "no slots to offer", "offers have no last time"]
DAYS = [datetime(2026, 3, 7), datetime(2026, 10, 24), datetime(2031, 1, 1)]
HOURS = [None, None, "24/7", "Mo-Fr", "Mo-Fr 9-12,13-17", "22:00-06:00", "2026 Mo-Sa 08:10-19:00"]


def numbers(rng):
    bases = rng.choice([[0], [0], [-BIG, 0, BIG - 12], [BIG - 12], [-BIG], [0, 10**15]])
    unit = rng.choice([1, 0.5, 0.25]) if bases == [0] else 1
    size = rng.choice([1, 1, 2, 3]) * unit
    return (
        (lambda: rng.choice(bases) + rng.randrange(4) * unit),
        (lambda: rng.randint(1, 9) * unit),
        size,
        {},
    )


def clock(rng):
    days = rng.sample(DAYS, rng.choice([1, 1, 2]))
    step = rng.choice([timedelta(minutes=25), timedelta(hours=7)])
    size = rng.choice([step, 2 * step, timedelta(days=1)])
    options = {
        "hours": rng.choice(HOURS),
        "timezone": rng.choice([None, "Europe/Berlin", "America/Havana"]),
    }
    return (
        (lambda: rng.choice(days) + rng.randrange(30) * step),
        (lambda: rng.randint(1, 9) * size),
        size,
        options,
    )


def random_problem(rng, kind):
    moment, span, size, options = kind(rng)
    jobs, share = range(rng.randint(1, 7)), rng.choice([0, 0.15, 0.4])
    far = [None, date(9999, 12, 31) if kind is clock else BIG if isinstance(size, int) else 10**9]

    def stretch(ends=far):
        start = moment()
        return start, rng.choice(ends) if rng.random() < 0.15 else start + span()

    def has():
        return rng.random() < share

    rooms, people = ["Aula", "Lab"] * has(), ["Kim", "Lee"] * has()
    capacity = [] if rooms else range(rng.choice([0, 0, 1, 3]))
    capacity = [(*stretch([None]), rng.choice([0, 0, 1, 3])) for _ in capacity]
    most_windows, dearest, places = 1 + has(), 2 * has(), [None, *rooms * has()]
    windows = [
        [
            Window(*stretch(), rng.choice(places), rng.randint(0, dearest))
            for _ in range(rng.randint(1, most_windows))
        ]
        for _ in jobs
    ]
    options[rng.choice(["slot", "length"])] = size
    features = {
        "length": [size * rng.randint(1, 3) for _ in jobs],
        "gap": size,
        "target": [rng.choice([None, moment()]) for _ in jobs],
        "available": {name: [stretch([None]), stretch([None])] for name in (rooms + people)[::2]},
    }
    pairs = [sorted(rng.sample(jobs, 2)) for _ in jobs[1:]]
    return Problem(
        windows=windows,
        weight=[rng.randrange(4) for _ in jobs],
        machines=rooms or rng.choice([1, 1, 1, 2, 10**9] + [0] * bool(capacity)),
        capacity=capacity or None,
        people=[rng.sample(people, rng.randint(0, len(people))) for _ in jobs],
        precedence=pairs if rng.random() < 0.3 else None,
        **options | {name: value for name, value in features.items() if has()},
    )


def answers_to(problem):
    """Each question's verified answer, unless the problem is past a stated limit."""
    answers = {}

    def replan_from_most(problem):
        return replan(problem, answers[fit_most].schedule)

    def offers_soon(problem):
        """Up to the year 9999, opening hours would give millions of stretches."""
        return offers(problem, end=date(2031, 2, 1) if model_of(problem).calendar.hours else None)

    questions = solve, fit_most, least_late, fewest_machines, tighten, least_cost
    for question in (*questions, offers_soon, replan_from_most):
        if question is replan_from_most and fit_most not in answers:
            continue
        try:
            answers[question] = result = ask(question, problem)
        except (InputError, UnsupportedError) as error:
            if not any(words in str(error) for words in REFUSALS):
                raise
            continue
        assert question is offers_soon or result.to_frame().height <= len(problem)
    return answers


def check_agreement(problem, answers):
    feasible = answers[solve].feasible
    for question, answer in answers.items():
        if question is fit_most:
            assert feasible == (not len(answer.dropped))
        elif question is least_late and answer:
            assert feasible == (not answer.lateness or answer.lateness < answer.lateness * 0)
        elif question is fewest_machines and answer:
            assert feasible == (answer.machines <= problem.machines)
        else:
            assert feasible == answer.feasible


@pytest.mark.filterwarnings("ignore:`available` names")
@pytest.mark.parametrize("kind", [numbers, clock])
def test_every_answer_holds_and_agrees_with_solve(rng, kind):
    seen = Counter()
    for _ in range(400 if kind is numbers else 120):
        try:
            problem = random_problem(rng, kind)
        except InputError as error:
            if "as the clocks went" not in str(error):
                raise
            continue
        if solve in (answers := answers_to(problem)):
            check_agreement(problem, answers)
            seen[answers[solve].feasible] += 1
    assert min(seen[True], seen[False]) >= 20, seen
