"""The questions. Each file has a question's function, and its entry for the fronts."""

from slotfit.questions import (
    fewest_machines,
    fit_most,
    least_cost,
    least_late,
    offers,
    replan,
    rota,
    solve,
    tighten,
)

_FILES = solve, rota, fit_most, least_late, fewest_machines, tighten, least_cost, replan, offers
QUESTIONS = {file.QUESTION.command: file.QUESTION for file in _FILES}
