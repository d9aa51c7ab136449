"""Full disks, closed streams and signals: a clear message, the exit code, and no file left over."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from terminal import on_terminal

JOBS = "id,release,deadline\nЖанна,2026-05-04 09:00,2026-05-04 17:00\n"
SOLVE = "solve jobs.csv --slot 1h"


@pytest.fixture
def shell(tmp_path):
    """Run the command in a process of its own, after the Python statements `first`."""
    (tmp_path / "jobs.csv").write_text(JOBS)

    def run(command, first=""):
        (script := tmp_path / "slotfit").write_text(f"{first}\nimport slotfit.cli as c\nc.main()")
        done = subprocess.run(
            f"exec {sys.executable} {script} {command}",
            shell=True,
            cwd=tmp_path,
            env={**os.environ, "TMPDIR": str(tmp_path)},
            capture_output=True,
            text=True,
        )
        assert "Traceback" not in done.stderr
        assert sorted(os.listdir(tmp_path)) == ["jobs.csv", "slotfit"]
        return done

    return run


@pytest.mark.parametrize("form", ["parquet", "xlsx", "ics"])
def test_a_full_disk(shell, form):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))"
    limit += "; import sys; sys.dont_write_bytecode = True"  # It would be cut short, and stay.
    done = shell(f"{SOLVE} -o plan.{form}", limit)
    assert done.returncode == 2
    assert f"plan.{form} cannot be written: File too large" in done.stderr


def test_a_write_protected_file_stays(cli):
    Path("plan.csv").write_text("old")
    Path("plan.csv").chmod(0o444)
    assert "is write-protected" in cli(f"{SOLVE} -o plan.csv", JOBS, exit=2).stderr
    assert Path("plan.csv").read_text() == "old"


@pytest.mark.parametrize("command", [SOLVE, "--help", "--version"])
def test_standard_output_is_closed(shell, command):
    done = shell(f"{command} >&-")
    assert done.returncode == 2
    assert "standard output cannot be written: it is closed" in done.stderr


@pytest.mark.parametrize("redirection", ["2>&-", "2<jobs.csv"])
def test_no_message_strays_into_the_data(shell, redirection):
    done = shell(f"{SOLVE} {redirection}")
    assert done.returncode == 0
    assert [line.split(",")[0] for line in done.stdout.splitlines()] == ["id", "Жанна"]


def test_a_terminal_that_lacks_a_letter(tmp_path):
    (tmp_path / "jobs.csv").write_text(JOBS)
    shown = on_terminal(f"PYTHONIOENCODING=ascii slotfit {SOLVE}; echo exit $?", tmp_path)
    assert all(words in shown for words in ("\\u0416", "shown as codes", "exit 0"))


@pytest.mark.parametrize(
    ("number", "moment"),
    [
        (signal.SIGINT, "event == 'import' and about[0] == 'numpy'"),
        (signal.SIGINT, "event == 'import' and about[0] == 'polars'"),
        (signal.SIGHUP, "event == 'tempfile.mkstemp'"),
        (signal.SIGTERM, "event == 'os.rename' and '.slotfit-' in str(about[0])"),
    ],
)
def test_a_signal_at_any_moment(shell, number, moment):
    first = (
        "import signal, sys\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "signal.signal(signal.SIGHUP, signal.SIG_DFL)\n"
        f"sys.addaudithook(lambda event, about: {moment} and signal.raise_signal({number:d}))"
    )
    if "mkstemp" in moment:  # Only a large workbook has temporary files.
        first += "\nfrom slotfit.writing import to_xlsx; to_xlsx.ROWS_IN_MEMORY = 0"
    done = shell(f"{SOLVE} -o plan.xlsx", first)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (130, "interrupted")


def test_ctrl_c_takes_the_best_plan_so_far(shell, tmp_path):
    rows = (f"{k},60,P{k % 7};Q{k * k % 5};R{k % 3},{1 + k % 3}\n" for k in range(24))
    (tmp_path / "jobs.csv").write_text("id,deadline,who,duration\n" + "".join(rows))
    first = (
        "import signal\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from slotfit.solvers.search.optimising import Optimiser as O\n"
        "O.run = lambda *given, run=O.run: signal.raise_signal(signal.SIGINT) or run(*given)"
    )
    done = shell("solve jobs.csv --people who --prefer short-waits", first)
    assert (done.returncode, len(done.stdout.splitlines())) == (0, 25)
    assert "not proved" in done.stderr


def test_the_module_is_set_up_early_like_the_command(tmp_path):
    (tmp_path / "numpy.py").write_text("import signal; signal.raise_signal(signal.SIGTERM)")
    command = [sys.executable, "-m", "slotfit", "--version"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "interrupted\n")


def test_the_library_leaves_signals_alone():
    program = "import signal, slotfit; print(signal.getsignal(signal.SIGTERM).name)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "SIG_DFL\n"
