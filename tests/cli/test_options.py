"""The command line, the manual and `read` follow the table of options."""

import inspect
import re
from pathlib import Path

import pytest

import slotfit
from slotfit.questions import QUESTIONS
from slotfit.reading.declared import OPTIONS, QUESTION, is_among

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("command", [*QUESTIONS, "verify", "page"])
def test_help_lists_the_options_of_the_command_and_the_common_ones_first(cli, command):
    text = cli(f"{command} --help").stdout
    flags = re.findall(r"^\W{1,3}(--[a-z-]+)", text, re.M)
    taken = [each for each in OPTIONS.values() if is_among(command, each.commands)]
    wanted = [each.flag for each in taken if not is_among(command, each.positional_in)]
    assert flags == ["--help", *wanted]
    assert wanted[command == "rota" :][:3] == ["--slot", "--machines", "--hours"]
    assert "bool" not in text.lower()


def test_each_question_takes_the_options_that_are_sent_to_it():
    for command, question in QUESTIONS.items():
        sent = {
            o.name for o in OPTIONS.values() if o.use is QUESTION and is_among(command, o.commands)
        }
        assert sent <= inspect.signature(question.ask).parameters.keys()


def test_the_manual_has_every_flag():
    text = (DOCS / "command-line.md").read_text()
    assert not [o.flag for o in OPTIONS.values() if not o.positional_in and o.flag not in text]


def test_read_shows_its_options_in_its_signature():
    parameters = inspect.signature(slotfit.read).parameters
    assert {"source", "id", "windows", "tick", "slot", "busy", "settings"} <= parameters.keys()
    assert not {"output", "time_limit"} & parameters.keys()
    assert parameters["last_answer"].default is False
    assert parameters["deadline"].annotation == str | None
