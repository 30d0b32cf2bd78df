"""Where the public names lay in earlier releases. Imports and pickles may still go by that."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_MOVED = {
    "control": "base.control",
    "database": "model.database",
    "discovery": "findings",
    "discovery.finding": "api.finding",
    "errors": "base.errors",
    "gaps": "model.gaps",
    "pattern": "model.pattern",
    "version": "base.version",
}


class _OldPaths:
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, path = name.partition(".")
        loader: Any = self
        return ModuleSpec(name, loader) if package == "onp_core" and path in _MOVED else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        moved = _MOVED[module.__name__.removeprefix("onp_core.")]
        sys.modules[module.__name__] = import_module(f"onp_core.{moved}")


def keep_old_paths() -> None:
    sys.meta_path.insert(0, _OldPaths())
