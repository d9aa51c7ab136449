"""A process ends cleanly while CP-SAT still runs. Here it is deaf to `stop_search` at first."""

import subprocess
import sys
from pathlib import Path

import pytest

PRELUDE = """
import atexit, os, signal, sys, threading, time
from ortools.sat.python.cp_model import CpSolver
from slotfit.solvers.search import workers
from test_search import *

signal.signal(signal.SIGINT, signal.default_int_handler)
workers.FIRST_EFFORT = 1e6  # No run ends by itself.
solvers, solve_model, stop = [], CpSolver.solve, CpSolver.stop_search
CpSolver.solve = lambda self, *given: solvers.append(self) or solve_model(self, *given)
CpSolver.stop_search = lambda self: None

def cut_short(_):
    if solvers:
        raise InterruptedError

def search():
    with watching(cut_short), pytest.raises(InterruptedError):
        solve(packing(), time_limit=None)

class SlowShutdown:
    "Lets the runs that are left end while the interpreter is being taken down."

    def __del__(self, solvers=solvers, stop=stop, sleep=time.sleep):
        for solver in solvers:
            stop(solver)
        sleep(0.3)

sys.modules["slow"] = SlowShutdown()
"""
HEARS_AT_EXIT = "atexit.register(setattr, CpSolver, 'stop_search', stop)\n"


def run(program, *arguments):
    command = [sys.executable, "-c", PRELUDE + program, *arguments]
    folder = Path(__file__).parent
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)


def test_a_program_waits_for_a_run_that_outlives_its_search():
    done = run(HEARS_AT_EXIT + "search(); print(threading.active_count()); sys.exit(7)")
    assert (done.returncode, done.stdout, done.stderr) == (7, "2\n", "")


def test_a_search_on_a_daemon_thread_is_stopped():
    program = (
        "threading.Thread(target=solve, args=[packing()], daemon=True).start()\n"
        "while not solvers: time.sleep(0.01)"
    )
    done = run(HEARS_AT_EXIT + program)
    assert (done.returncode, done.stderr) == (0, "")


def test_ctrl_c_ends_the_wait():
    program = (
        "search(); print('kept')\n"
        "CpSolver.stop_search = lambda self: signal.raise_signal(signal.SIGINT)"
    )
    done = run(program)
    assert (done.returncode, done.stdout, done.stderr) == (130, "kept\n", "")


@pytest.mark.parametrize(
    ("ending", "exit", "words"),
    [("signal.raise_signal(signal.SIGINT)", 130, "interrupted"), ("0", 4, "out of time")],
)
def test_the_command_does_not_wait(tmp_path, ending, exit, words):
    path = tmp_path / "jobs.csv"
    path.write_text("deadline\n1\n")
    program = f"""
from slotfit.cli import commands, main
def ask(*_, **__):
    search()
    {ending}
    raise TimeLimitError(1)
commands.ask = ask
main()
"""
    done = run(program, "solve", str(path))
    assert done.returncode == exit
    assert words in done.stderr.splitlines()[-1]
