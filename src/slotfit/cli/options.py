"""Turn the table of options into the parameters from which Typer builds a command."""

from inspect import Parameter
from typing import Any, Literal

import typer

from slotfit.reading.declared import GROUPS, Option, is_among


def parameters_of(command: str) -> list[Parameter]:
    return [
        _parameter(option, command, panel)
        for panel, group in GROUPS.items()
        for option in group
        if is_among(command, option.commands)
    ]


def _parameter(option: Option, command: str, panel: str) -> Parameter:
    text = option.help + " Repeatable." * option.repeats
    details: dict[str, Any] = {"metavar": option.metavar, "help": text, "show_default": False}
    kind: Any = bool if option.is_switch else list[str] if option.repeats else str
    if isinstance(option.allowed, range):
        kind, details["min"], details["max"] = int, option.allowed[0], option.allowed[-1]
    elif option.allowed:
        kind = Literal[option.allowed]
    if is_among(command, option.positional_in):
        declared = typer.Argument(None if command == "page" else ..., **details)
    else:
        flags = option.flags or [option.flag]
        declared = typer.Option(None, *flags, rich_help_panel=panel, **details)
    return Parameter(option.name, Parameter.KEYWORD_ONLY, default=declared, annotation=kind)
