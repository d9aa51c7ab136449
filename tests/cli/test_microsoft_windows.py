"""What differs on Windows. These tests run anywhere, and stand in for that system's parts."""

import errno
import os
import re
import subprocess
import sys
from types import SimpleNamespace

import pytest
import typer.core

from slotfit.changes.ways_out import Way
from slotfit.cli import app, commands
from slotfit.page.inputs import Inputs
from slotfit.reading.formats.source import InMemory
from slotfit.writing import shell

REFUSING_OUTPUT = f"""
import io, os, sys
class Refusing(io.FileIO):
    def write(self, data):
        if not os.path.samestat(os.fstat(1), FIRST):
            return len(data)
        raise OSError({errno.EINVAL}, "Invalid argument")
FIRST = os.fstat(1)
sys.stdout = io.TextIOWrapper(io.BufferedWriter(Refusing(1, "w", closefd=False)))
from slotfit.cli import main
main()
"""


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(shell, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(typer.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))


def test_arguments_are_taken_as_they_are(windows, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PLACE", "elsewhere")
    (tmp_path / "jobs[1].csv").write_text("id,deadline\nRight,1\n")
    (tmp_path / "jobs1.csv").write_text("id,deadline\nWrong,1\n")
    monkeypatch.setattr(sys, "argv", ["slotfit", "solve", "jobs[1].csv", "-o", "$PLACE.csv"])
    monkeypatch.setattr(app.app, "registered_commands", app.app.registered_commands)
    with pytest.raises(SystemExit, match="0"):
        app.run()
    assert "Right" in (tmp_path / "$PLACE.csv").read_text()


@pytest.mark.parametrize(
    ("word", "written"),
    [
        ("C:\\plans\\Müller.csv", "C:\\plans\\Müller.csv"),
        ("my jobs.csv", '"my jobs.csv"'),
        ("Ann's", '"Ann\'s"'),
        ("R&D", '"R&D"'),
        ("", '""'),
        ('5" & up', '"5"" & up"'),
        ("a b\\", '"a b\\\\"'),
        ("%PATH%", '""^%"PATH"^%""'),
    ],
)
def test_a_word_is_quoted_for_cmd(windows, word, written):
    assert shell.command_line(["slotfit", word]) == f"slotfit {written}"


def through_cmd(line):
    """Return what cmd.exe passes on, and check that it finds no operator and no variable."""
    assert all(name[0] == '"' for name in line.split("%")[1:])
    parts = line.split('"')
    assert not re.search(r"[&|<>()]|\^(?!%)", "".join(parts[::2]))
    parts[::2] = [part.replace("^", "") for part in parts[::2]]
    return '"'.join(parts)


def arguments_of(line):
    """Split a line by the rules of Microsoft's C runtime."""
    words, is_quoted = [""], False
    while line:
        slashes = re.match(r'(\\*)"', line)
        if not slashes:
            if line[0] == " " and not is_quoted:
                words.append("")
            else:
                words[-1] += line[0]
            line = line[1:]
            continue
        pairs, is_escaped = divmod(len(slashes[1]), 2)
        words[-1], line = words[-1] + "\\" * pairs, line[slashes.end() :]
        if is_escaped:
            words[-1] += '"'
        elif is_quoted and line.startswith('"'):
            words[-1], line = words[-1] + '"', line[1:]
        else:
            is_quoted = not is_quoted
    return words


def test_any_words_arrive_unchanged(windows, rng):
    for _ in range(2000):
        words = ["".join(rng.choices("a \\\"'%^&|<(,=", k=rng.randrange(6))) for _ in range(3)]
        assert arguments_of(through_cmd(shell.command_line(words))) == words


def test_the_page_and_the_ways_out_print_such_commands(windows, monkeypatch, capsys):
    inputs = Inputs({"jobs": InMemory("my jobs.csv", b"")}, {"hours": "Mon 9-12"})
    assert inputs.command("solve") == 'slotfit solve "my jobs.csv" --hours "Mon 9-12"'
    monkeypatch.setattr(sys, "argv", ["slotfit", "solve", "my jobs.csv"])
    commands._tell_ways_out(iter([Way("drop 1 job", "fit-most")]))
    assert 'slotfit fit-most "my jobs.csv"' in capsys.readouterr().err


@pytest.mark.parametrize(("words", "exit"), [("solve -", 0), ("--help", 1), ("--version", 1)])
def test_einval_is_a_closed_pipe_but_a_fault_in_a_file(tmp_path, words, exit):
    command = [sys.executable, "-c", REFUSING_OUTPUT, *words.split()]
    streams = {"input": "deadline\n1\n", "stderr": subprocess.PIPE, "text": True}
    done = subprocess.run(command, stdout=subprocess.PIPE, **streams)
    assert (done.returncode, "error" in done.stderr.lower()) == (exit, False)
    with (tmp_path / "plan.csv").open("wb") as file:
        done = subprocess.run(command, stdout=file, **streams)
    assert done.returncode == 2
    assert "standard output cannot be written: Invalid argument" in done.stderr
