"""What needs a real process: terminals, pipes and start-up."""

import subprocess
import sys

import pytest
from terminal import on_terminal

SLOTFIT = [sys.executable, "-m", "slotfit"]


def test_a_terminal_gets_a_short_table_in_which_text_stays_text(tmp_path):
    jobs = "id,deadline\n[bold]x,1\n\x1b[2Jy,2\n" + "".join(f"job{k},999\n" for k in range(500))
    (tmp_path / "jobs.csv").write_text(jobs)
    shown = on_terminal("slotfit solve jobs.csv", tmp_path)
    assert all(
        words in shown for words in ("[bold]x", "\\x1b[2Jy", "472 more rows", "502 jobs scheduled")
    )
    assert "\x1b[2J" not in shown + on_terminal("slotfit solve jobs.csv --format csv", tmp_path)


def test_a_no_comes_with_three_ways_out(tmp_path):
    (tmp_path / "jobs.csv").write_text("id,release,deadline\nP,9:00,9:43\nQ,9:00,9:43\n")
    lines = on_terminal("slotfit solve jobs.csv --slot 30min", tmp_path).strip().splitlines()[-3:]
    assert [" ".join(line.split()) for line in lines] == [
        "drop 1 job slotfit fit-most jobs.csv --slot 30min",
        "allow a lateness of 17 min slotfit least-late jobs.csv --slot 30min",
        "use 2 machines slotfit fewest-machines jobs.csv --slot 30min",
    ]


def test_open_places_come_with_ways_out(tmp_path):
    (tmp_path / "poll.csv").write_text("Name,Mon 9-12,Tue 9-12\nIda,x,x\nOle,x,x\n")
    shown = on_terminal("slotfit rota poll.csv --need 2 --at-most 1", tmp_path)
    assert "allow 2 shifts each, which fills 2 of 2 open places" in shown.split("Ways out:")[1]


def test_slow_work_shows_progress(tmp_path):
    command = "(sleep 3; cat jobs.csv) | TERM=xterm slotfit solve -"
    (tmp_path / "jobs.csv").write_text("deadline\n1\n")
    assert "Reading" in on_terminal(command, tmp_path)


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
