"""The files and settings that the user gave on the page, and the equivalent command line."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

from slotfit.model.errors import Doubt
from slotfit.model.wording import visible
from slotfit.page.kinds import KINDS, USUAL
from slotfit.reading.declared import OPTIONS, is_among
from slotfit.reading.formats.source import InMemory
from slotfit.reading.options import several
from slotfit.writing.shell import command_line

FILES = {name: option.label for name, option in OPTIONS.items() if option.label and option.is_file}
Setting = str | list[str] | bool


@dataclass(frozen=True)
class Inputs:
    files: Mapping[str, InMemory] = field(default_factory=dict)
    """The user's files, by their roles in FILES. The page never reads any other file."""
    settings: Mapping[str, Setting] = field(default_factory=dict)
    """The other options of the command line, by their names in the library."""
    way: str | None = None
    """The command, such as fit-most, that the user chose when no schedule existed."""
    is_example: bool = False
    kind: str = USUAL
    """What is being planned: a key of KINDS."""
    declined: frozenset[str] = frozenset()
    """The questions that were answered with no."""

    @property
    def options(self) -> dict[str, Any]:
        return {**self.settings, **{role: self.files.get(role) for role in FILES}}

    @property
    def name(self) -> str:
        return PurePath(self.files["jobs"].name).name

    def plan_name(self, form: str) -> str:
        return f"{PurePath(self.name).stem}-plan.{form}"

    def with_file(self, role: str, file: InMemory | None) -> "Inputs":
        files = {**self.files, role: file}
        return replace(self, files={k: each for k, each in files.items() if each}, way=None)

    def with_settings(self, changes: Mapping[str, Setting | None]) -> "Inputs":
        settings = {k: each for k, each in {**self.settings, **changes}.items() if each is not None}
        return replace(self, settings=settings, way=None)

    def with_kind(self, kind: str) -> "Inputs":
        """Change the kind of plan. The old kind's settings are dropped, and the user's own stay."""
        old = KINDS[self.kind].settings
        own = {name: value for name, value in self.settings.items() if old.get(name) != value}
        inputs = self if kind == "rota" else self.with_file("shifts", None)
        return replace(inputs, kind=kind, settings={**KINDS[kind].settings, **own}, way=None)

    def with_answer(self, doubt: Doubt, value: str | None) -> "Inputs":
        """Take the user's answer to a doubt. The value None stands for no."""
        if value is None:
            declined = self.declined | {visible(doubt.question)}
            return replace(self.with_settings(doubt.instead), declined=declined)
        changes: dict[str, Setting | None] = {doubt.option: value}
        if OPTIONS[doubt.option].repeats:
            changes[doubt.option] = [*several(self.settings.get(doubt.option)), value]
        if doubt.option == "on" and self.settings.get("machines") == "unlimited":
            changes["machines"] = None
        return self.with_settings(changes)

    def command(self, verb: str, plan: str | None = None) -> str:
        paths = filter(None, [self.files["jobs"].name, plan])
        return command_line(["slotfit", verb, *map(_as_path, paths), *self._flags(verb)])

    def _flags(self, verb: str) -> Iterator[str]:
        paths = {name: _as_path(file.name) for name, file in self.files.items()}
        for name, value in {**self.settings, **paths}.items():
            option = OPTIONS[name]
            if not is_among(verb, option.commands) or is_among(verb, option.positional_in):
                continue
            if isinstance(value, bool):
                yield option.flag
            else:
                for each in [value] if isinstance(value, str) else value:
                    yield from (option.flag, each)


def as_label(name: str) -> str:
    """Return a file's name without its folders. That name is only shown, and never opened."""
    return visible(name.replace("\\", "/").rpartition("/")[2])[-200:] or "table"


def _as_path(name: str) -> str:
    """Keep a file name that starts with a dash from being taken for an option."""
    return f"./{name}" if name.startswith("-") else name
