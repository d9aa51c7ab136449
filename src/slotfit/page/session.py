"""The one plan that a server holds: its history, and the step that is under way. All in memory."""

import os
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Generator
from contextlib import AbstractContextManager, closing, suppress
from dataclasses import dataclass, field

from slotfit.changes.draft import Draft, Edits
from slotfit.changes.looser_limits import NO_ANSWER
from slotfit.model.plan import Plan
from slotfit.model.wording import printable
from slotfit.page.inputs import Inputs
from slotfit.page.kinds import KINDS
from slotfit.page.state import State
from slotfit.solvers.time_budget import BEST_SO_FAR, watching

MOST_UNDOS = 100
SECONDS_TO_DRAW = 0.2  # A search would slow the drawing of the free places, so it waits for that.


class _Cancelled(BaseException):
    """The end of a cancelled step. It is no Exception, so that no solver catches it."""


@dataclass
class Task:
    """A step that is under way on another thread."""

    activity: str
    news: str = ""
    is_enough: bool = False
    """Whether the user has asked for the best plan so far."""
    best: Callable[[], Plan] | None = None
    """A function that makes the best plan so far."""
    is_quiet: bool = False
    """Whether the step only adds places to what is shown, so that the user need not wait."""
    done: threading.Event = field(default_factory=threading.Event)

    @property
    def has_plan(self) -> bool:
        return self.news.startswith(BEST_SO_FAR)


class Session:
    def __init__(self, given: Inputs) -> None:
        self.blank = given.with_file("jobs", None)
        """The settings from the command line, with which every new table starts."""
        self.state = State(self.blank, Draft(Edits()))
        self.history = deque[State](maxlen=MOST_UNDOS)
        self.version = 0
        """The number of the state, so that a click on an earlier state can be told apart."""
        self.work: Task | None = None
        self.notice, self.focus = "", ""
        self.lock = threading.RLock()

    def start(self, activity: str, step: Generator[State], *, undoable: bool = True) -> None:
        """Take a step on another thread, in place of any that is under way."""
        with self.lock:
            self.work, self.notice = Task(activity), ""
            arguments = self.work, step, undoable
            threading.Thread(target=self._run, args=arguments, daemon=True).start()

    def wording(self) -> AbstractContextManager[None]:
        """Return a context in which messages use the words of what is being planned."""
        return KINDS[self.state.inputs.kind].wording()

    def show(self, state: State, *, undoable: bool = False) -> None:
        with self.lock:
            if undoable:
                self.history.append(self.state.deselected())
            if self.work and self.work.is_quiet:
                self.work = None
            self.state, self.version = state, self.version + 1

    def cancel(self) -> None:
        with self.lock:
            self.notice = "Cancelled." if self.work else ""
            self.work = None

    def undo(self) -> None:
        with self.lock:
            self.work, self.notice = None, ""
            if self.history:
                self.show(self.history.pop())

    def _run(self, work: Task, step: Generator[State], undoable: bool) -> None:
        def report(news: str) -> bool:
            if self.work is not work:
                raise _Cancelled
            work.news = news
            return work.is_enough

        def view(best: Callable[[], Plan]) -> None:
            work.best = best

        notice = ""
        try:
            with suppress(_Cancelled), watching(report, view), self.wording(), closing(step):
                for state in step:
                    with self.lock:
                        report("")
                        if work.is_quiet:  # A click on what is shown already must stay valid.
                            self.state = state
                        else:
                            self.show(state, undoable=undoable and not state.proposal)
                            work.is_quiet = not (state.has_all_places or state.proposal)
                    if work.is_quiet:
                        work.done.set()
                        time.sleep(SECONDS_TO_DRAW)
                    undoable = False
        except BaseException as error:  # A panic in a compiled dependency is no Exception.
            notice = error_message(error)
        with self.lock:
            if self.work is work:
                self.work, self.notice = None, notice
        work.done.set()


def error_message(error: BaseException) -> str:
    if isinstance(error, NO_ANSWER):
        return str(error)
    if os.environ.get("SLOTFIT_DEBUG"):
        traceback.print_exception(error)
    return f"This is a fault in slotfit; please report it. {printable(repr(error), 500)}"
