"""What `fewest_machines` says where more machines do not help, or cannot be had."""

import pytest
from asking import ask

from slotfit import Problem, VerificationError, fewest_machines, verify


def test_no_number_of_machines_mends_a_chain_without_the_longest_job():
    problem = Problem(
        release=[1, 3, 5], deadline=[7, 6, 10], slot=3, length=[1, 3, 2], precedence=[(2, 0)]
    )
    conflict = ask(fewest_machines, problem)
    assert (conflict.feasible, conflict.jobs.tolist()) == (False, [0, 2])


@pytest.mark.parametrize("length", [1, [1, 2, 1]])
def test_named_machines_are_never_added_to(length):
    def problem(machines):
        return Problem(deadline=[1, 2, 1], length=length, machines=machines)

    assert not ask(fewest_machines, problem(["A"]))
    enough = ask(fewest_machines, problem(["A", "B", "C", "D"]))
    assert enough.used == (("A", "B") if length == 1 else ("A", "B", "C"))
    with pytest.raises(VerificationError, match="only 1 named machine"):
        verify(problem(["A"]), enough)
