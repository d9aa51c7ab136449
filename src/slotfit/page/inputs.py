"""What the planner has handed in, and the command line that says the same."""

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

from slotfit.reading.formats.source import InMemory

FILES = {
    "jobs": "The table",
    "old": "The old plan",
    "capacity": "Closures and extra rooms",
    "available": "When rooms and people are there",
    "busy": "When rooms and people are busy",
}


@dataclass(frozen=True)
class Inputs:
    files: Mapping[str, InMemory] = field(default_factory=dict)
    """By their roles in FILES. They are the only files that the page ever reads."""
    settings: Mapping[str, str | list[str]] = field(default_factory=dict)
    """The other options of the command line, by their names in the library."""
    way: str | None = None
    """The command of the way out that was taken."""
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

    def with_settings(self, changes: Mapping[str, str | list[str] | None]) -> "Inputs":
        settings = {k: each for k, each in {**self.settings, **changes}.items() if each is not None}
        return replace(self, settings=settings, way=None)

    def command(self, verb: str, plan: str | None = None) -> str:
        paths = filter(None, [self.files["jobs"].name, plan])
        return shlex.join(["slotfit", verb, *map(_as_path, paths), *self._flags()])

    def _flags(self) -> Iterator[str]:
        others = {k: _as_path(f.name) for k, f in self.files.items() if k not in ("jobs", "old")}
        for name, values in {**self.settings, **others}.items():
            for value in [values] if isinstance(values, str) else values:
                yield from ("--" + name.replace("_", "-"), value)


def _as_path(name: str) -> str:
    """So that it is not taken for an option."""
    return f"./{name}" if name.startswith("-") else name
