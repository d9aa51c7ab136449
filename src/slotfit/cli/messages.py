"""Everything that is not data: notes, errors and progress, on standard error."""

import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields

from slotfit.cli.options import QuestionOptions
from slotfit.wording import printable

# The library's messages put the names of arguments and functions in backticks.
SPELLINGS = {each.name: "--" + each.name.replace("_", "-") for each in fields(QuestionOptions)} | {
    name: name.replace("_", "-")
    for name in ("solve", "fit_most", "least_late", "fewest_machines", "tighten")
}
PATIENCE = 1.0


def tell(message: str) -> None:
    text = re.sub(r"`(\w+)`", lambda found: SPELLINGS.get(found[1], found[0]), message)
    with suppress(OSError):
        print(*(printable(line, 5000) for line in text.split("\n")), sep="\n", file=sys.stderr)


@contextmanager
def progress(activity: str) -> Iterator[None]:
    """On a terminal, show a spinner and a clock if the work inside takes over a second."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TimeElapsedColumn

    columns = SpinnerColumn(), activity, TimeElapsedColumn()
    display = Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    )
    display.add_task(activity, total=None)
    timer = threading.Timer(PATIENCE, display.start)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()
        if display.live.is_started:
            display.stop()
