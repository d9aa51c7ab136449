"""Everything that is not data: notes, errors and progress, on standard error."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields

from slotfit.cli.options import QuestionOptions, VerifyOptions
from slotfit.cli.streams import give_up
from slotfit.questions import QUESTIONS
from slotfit.solvers.time_budget import watching
from slotfit.wording import respelled, shortened, visible

# The library's messages put the names of arguments and functions in backticks.
SPELLINGS = {
    **{
        each.name: "--" + each.name.replace("_", "-")
        for each in fields(QuestionOptions) + fields(VerifyOptions)
    },
    **{question.ask.__name__: command for command, question in QUESTIONS.items()},
    "start": "--from",
    "end": "--to",
    "ids": "--id",
    "port": "--port",
    "count": "--count",
}
PATIENCE = 1.0


def tell(message: str) -> None:
    lines = respelled(message, SPELLINGS).split("\n")
    try:
        print(*(visible(shortened(line, 5000)) for line in lines), sep="\n", file=sys.stderr)
    except OSError:
        give_up(sys.stderr)


@contextmanager
def progress(activity: str) -> Iterator[None]:
    """On a terminal, show a clock and any search's news if the work inside takes over a second."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    spinner = SpinnerColumn("line" if console.options.ascii_only else "dots")
    display = Progress(
        spinner,
        activity,
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
        console=console,
        transient=True,
        redirect_stdout=False,
    )
    task = display.add_task("", total=None)
    timer = threading.Timer(PATIENCE, display.start)
    timer.start()
    try:
        with watching(lambda news: display.update(task, description=news)):
            yield
    finally:
        timer.cancel()
        timer.join()
        if display.live.is_started:
            display.stop()
