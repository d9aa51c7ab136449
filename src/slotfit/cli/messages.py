"""Everything that is not data: notes, errors and progress, on standard error."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from slotfit.cli.signals import offer_plan
from slotfit.cli.streams import give_up
from slotfit.model.wording import respelled, shortened, visible
from slotfit.questions import QUESTIONS
from slotfit.reading.declared import OPTIONS
from slotfit.solvers.time_budget import BEST_SO_FAR, watching

# The library's messages put the names of arguments and functions in backticks.
SPELLINGS = {
    **{name: option.flag for name, option in OPTIONS.items() if not option.positional_in},
    **{question.ask.__name__: command for command, question in QUESTIONS.items()},
    "ids": "--id",
}
PROGRESS_DELAY = 1.0  # Work that takes more seconds than this shows its progress.


def tell(message: str) -> None:
    lines = respelled(message, SPELLINGS).split("\n")
    try:
        print(*(visible(shortened(line, 5000)) for line in lines), sep="\n", file=sys.stderr)
    except OSError:
        give_up(sys.stderr)


@contextmanager
def progress(activity: str) -> Iterator[None]:
    """Show the time and a search's status on a terminal, once the block has run for a second."""

    def watch(news: str) -> bool:
        has_plan = news.startswith(BEST_SO_FAR)
        show(f"{news} (Ctrl-C takes it)" if has_plan else news)
        return offer_plan(has_plan)

    try:
        with _status_line(activity) as show, watching(watch):
            yield
    finally:
        offer_plan(False)


@contextmanager
def _status_line(activity: str) -> Iterator[Callable[[str], None]]:
    if not sys.stderr.isatty():
        yield lambda _: None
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
    timer = threading.Timer(PROGRESS_DELAY, display.start)
    timer.start()
    try:
        yield lambda news: display.update(task, description=news)
    finally:
        timer.cancel()
        timer.join()
        if display.live.is_started:
            display.stop()
