"""The commands, their help, and their exit codes."""

import os
import sys
import traceback
from inspect import Parameter, Signature
from typing import Annotated, Any, Literal

import typer
from typer.core import TyperCommand, TyperGroup

from slotfit.cli.messages import tell
from slotfit.cli.signals import INTERRUPTED, unwinding
from slotfit.cli.streams import give_up, is_closed_pipe, unwritable
from slotfit.model.errors import InputError, TimeLimitError, UnsupportedError
from slotfit.model.wording import printable, telling_words_apart
from slotfit.questions import QUESTIONS
from slotfit.reading.declared import GROUPS, Option, is_among

BAD_INPUT, INTERNAL_ERROR, OUT_OF_TIME = 2, 3, 4
VERIFY = "slotfit verify jobs.csv plan.csv --machines 2"
EXIT_CODES = (
    "Exit 0: answered. 1: no schedule, or an invalid one. 2: bad input. 3: internal error."
    " 4: out of time."
)


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_bool(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_bool(super().get_params(ctx))


def _without_bool(parameters: list[Any]) -> list[Any]:
    """Remove the <bool> that Typer's help shows after each switch, as if it took a value."""
    for each in parameters:
        if getattr(each, "is_flag", False):
            each.metavar = ""
    return parameters


app = typer.Typer(
    cls=_Group,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"slotfit {version('slotfit')}", flush=True)
        raise typer.Exit


def _examples(*commands: str) -> str:
    return "\n\n".join(["Examples:", *commands, EXIT_CODES])


@app.callback(epilog=_examples(*QUESTIONS["solve"].examples, VERIFY))
def _about(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Place jobs in their time windows, or prove that it cannot be done.

    A job must be finished, not just started, by its deadline.
    """


def run() -> None:
    # Typer is slow to build options, so leave it only the command that was called.
    called = [each for each in app.registered_commands if [each.name] == sys.argv[1:2]]
    app.registered_commands = called or app.registered_commands
    try:
        # On Windows, Typer would take "plan[1].csv" for a pattern, and expand "$HOME" in a title.
        app(prog_name="slotfit", windows_expand_args=False)
    except OSError as error:  # Printing the help, the version or a fault of usage has failed.
        if is_closed_pipe(error):
            give_up(sys.stdout)
            sys.exit(1)  # Typer exits with 1 too, where it recognises a closed pipe.
        tell(f"error: {unwritable(error)}")
        sys.exit(BAD_INPUT)


@telling_words_apart()
def _run(name: str, options: dict[str, Any]) -> int:
    try:
        # This import is late, so that --help need not load Polars.
        from slotfit.cli import commands

        with unwinding(), telling_words_apart(commands.nouns_for(name, options)):
            if name == "verify":
                return commands.check(options)
            if name == "page":
                from slotfit.cli.page import serve

                return serve(options)
            return commands.answer(QUESTIONS[name], options)
    except (InputError, UnsupportedError, TimeLimitError) as error:
        tell(f"error: {error}")
        return OUT_OF_TIME if isinstance(error, TimeLimitError) else BAD_INPUT
    except KeyboardInterrupt:
        tell("interrupted")
        return INTERRUPTED
    except BaseException as error:  # A panic in a compiled dependency is no Exception.
        if os.environ.get("SLOTFIT_DEBUG"):
            traceback.print_exc(file=sys.stderr)
        tell(
            f"internal error: {type(error).__name__}: {printable(error, 500)}\n"
            "This is a fault in slotfit. Please report it; SLOTFIT_DEBUG=1 shows where it arose."
        )
        return INTERNAL_ERROR


def _parameter(option: Option, command: str, panel: str) -> Parameter:
    """Turn an entry of the table of options into a parameter that Typer understands."""
    text = f"{option.help} Repeatable." if option.repeats else option.help
    details: dict[str, Any] = {"metavar": option.metavar, "help": text, "show_default": False}
    kind: Any = bool if option.is_switch else list[str] if option.repeats else str
    if isinstance(option.allowed, range):
        kind = int
        details |= {"min": option.allowed[0], "max": option.allowed[-1]}
    elif option.allowed:
        kind = Literal[option.allowed]
    if is_among(command, option.positional_in):
        declared = typer.Argument(None if command == "page" else ..., **details)
    else:
        flags = option.flags or [option.flag]
        declared = typer.Option(None, *flags, rich_help_panel=panel, **details)
    return Parameter(option.name, Parameter.KEYWORD_ONLY, default=declared, annotation=kind)


def _add(name: str, text: str, *examples: str) -> None:
    def command(**options: Any) -> None:
        raise typer.Exit(_run(name, options))

    # Typer reads a command's options from the signature of its function.
    parameters = [
        _parameter(option, name, panel)
        for panel, group in GROUPS.items()
        for option in group
        if is_among(name, option.commands)
    ]
    vars(command)["__signature__"] = Signature(parameters)
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    panel = "Start here" if name in ("solve", "page") else "More"
    epilog = _examples(*examples)
    app.command(name, cls=_Command, help=text, epilog=epilog, rich_help_panel=panel)(command)


for _name, _question in QUESTIONS.items():
    _add(_name, _question.help, *_question.examples)
_add("verify", "Check a schedule against the jobs. Give the options that it was made with.", VERIFY)
_add(
    "page",
    "Plan in the browser, on a page that only this machine can reach.",
    "slotfit page",
    "slotfit page week.xlsx --slot 30min --machines 2",
)
