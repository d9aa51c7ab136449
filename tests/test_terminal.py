"""What needs a real process: terminals, pipes and start-up."""

import os
import subprocess
import sys
from contextlib import suppress

import pytest

SLOTFIT = [sys.executable, "-m", "slotfit"]


@pytest.fixture
def on_terminal(tmp_path):
    pty = pytest.importorskip("pty")

    def run(jobs, *arguments):
        (tmp_path / "jobs.csv").write_text(jobs)
        ours, theirs = pty.openpty()
        environment = {**os.environ, "TERM": "dumb", "COLUMNS": "100"}
        with subprocess.Popen(
            [*SLOTFIT, *arguments], cwd=tmp_path, stdout=theirs, stderr=theirs, env=environment
        ):
            os.close(theirs)
            shown = b""
            with suppress(OSError):
                while piece := os.read(ours, 2**16):
                    shown += piece
        os.close(ours)
        return shown.decode()

    return run


def test_a_terminal_gets_a_short_table_in_which_text_stays_text(on_terminal):
    jobs = "id,deadline\n[bold]x,1\n\x1b[2Jy,2\n" + "".join(f"job{k},999\n" for k in range(500))
    shown = on_terminal(jobs, "solve", "jobs.csv")
    assert all(
        words in shown for words in ("[bold]x", "\\x1b[2Jy", "472 more rows", "502 jobs scheduled")
    )
    assert "\x1b[2J" not in shown + on_terminal(jobs, "solve", "jobs.csv", "--format", "csv")


def test_a_no_comes_with_three_ways_out(on_terminal):
    jobs = "id,release,deadline\nP,9:00,9:43\nQ,9:00,9:43\n"
    lines = on_terminal(jobs, "solve", "jobs.csv", "--slot", "30min").splitlines()[-3:]
    assert [" ".join(line.split()) for line in lines] == [
        "drop 1 job slotfit fit-most jobs.csv --slot 30min",
        "allow a lateness of 17 min slotfit least-late jobs.csv --slot 30min",
        "use 2 machines slotfit fewest-machines jobs.csv --slot 30min",
    ]


def test_a_closed_pipe_is_no_error(tmp_path):
    (tmp_path / "jobs.csv").write_text("deadline\n" + "999999\n" * 100_000)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*SLOTFIT, "solve", "jobs.csv"], cwd=tmp_path, **pipes) as process:
        assert process.stdout.readline() == b"id,start,end,machine,deadline\n"
        process.stdout.close()
        assert b"pipe" not in process.stderr.read().lower()
    assert process.returncode == 0


@pytest.mark.parametrize(("flag", "words"), [("--help", "Examples"), ("--version", "slotfit 0.")])
def test_help_and_version_load_neither_polars_nor_matplotlib(flag, words):
    command = [sys.executable, "-X", "importtime", "-m", "slotfit", flag]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert words in done.stdout
    assert "polars" not in done.stderr
    assert "matplotlib" not in done.stderr
