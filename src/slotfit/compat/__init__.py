"""Open the pickles of earlier releases, which name modules that have since moved.

`install` makes each such module importable. Its names are looked up only when one is needed.
"""

import sys
from functools import partial
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# These modules, and all below them, exist no longer.
GONE = (
    *("arguments", "book", "errors", "evidence", "groups", "problem", "results", "timeline"),
    *("questions.common.costs", "questions.costs", "questions.together"),
    *("solvers.fit_most", "solvers.grid", "writing.report"),
)
# These modules still exist, but have lost names.
CHANGED = ("model", "questions.groups", "questions.rota")


def _old_name(module: str, name: str) -> Any:
    if not name.startswith("__") and (name == "as_zone" or not name.islower()):
        from slotfit.compat.old_pickles import today

        found = today(module, name)
        if found is not None:
            return found
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _OldModules(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, *_: Any, **__: Any) -> ModuleSpec | None:
        is_gone = any(f"{fullname}.".startswith(f"slotfit.{path}.") for path in GONE)
        return ModuleSpec(fullname, self, is_package=True) if is_gone else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_old_name, module.__name__)


def install() -> None:
    finder = _OldModules()
    sys.meta_path.append(finder)
    for path in CHANGED:
        finder.exec_module(sys.modules[f"slotfit.{path}"])
