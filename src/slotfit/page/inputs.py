"""The files and settings that the user gave on the page, and the equivalent command line."""

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

from slotfit.options import OPTIONS, is_among
from slotfit.reading.formats.source import InMemory

FILES = {name: option.label for name, option in OPTIONS.items() if option.label and option.is_file}
Setting = str | list[str] | bool


@dataclass(frozen=True)
class Inputs:
    files: Mapping[str, InMemory] = field(default_factory=dict)
    """By their roles in FILES. They are the only files that the page ever reads."""
    settings: Mapping[str, Setting] = field(default_factory=dict)
    """The other options of the command line, by their names in the library."""
    way: str | None = None
    """The command, such as fit-most, that the user chose when no schedule existed."""
    is_example: bool = False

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

    def command(self, verb: str, plan: str | None = None) -> str:
        paths = filter(None, [self.files["jobs"].name, plan])
        return shlex.join(["slotfit", verb, *map(_as_path, paths), *self._flags(verb)])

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


def _as_path(name: str) -> str:
    """Keep a file name that starts with a dash from being taken for an option."""
    return f"./{name}" if name.startswith("-") else name
