"""Libraries that are slow to import, imported when they are first used.

`kernels/__init__.py` does the same for numba. A module
that names one of these in an annotation needs `from __future__ import annotations`.
"""

import os
import re
import sys
import threading
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

__all__ = [
    "charset_normalizer",
    "date_parser",
    "pandas",
    "pil_draw",
    "pil_font",
    "pil_image",
    "pl",
    "tomlkit",
    "tqdm",
    "xlsxwriter",
]


class _LateModule:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("__"):  # a tool that is looking round, such as doctest
            raise AttributeError(attribute)
        value = getattr(import_module(self._name), attribute)
        setattr(self, attribute, value)
        return value


class _LatePolars(_LateModule):
    """A forked child lacks the threads that polars has started, and would wait for them forever."""

    has_threads_elsewhere = False

    def __init__(self) -> None:
        super().__init__("polars")
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._after_fork)
            starter = sys.modules.get("multiprocessing")
            if starter and starter.parent_process() and starter.get_start_method() == "fork":
                self._after_fork()  # imported only after the fork

    def _after_fork(self) -> None:
        if "polars" in sys.modules and _may_run_polars(os.getppid()):
            self.__dict__ = {"_name": self._name, "has_threads_elsewhere": True}

    def __getattr__(self, attribute: str) -> Any:
        if self.has_threads_elsewhere and not attribute.startswith("__"):
            raise RuntimeError(
                "Tables cannot be read or made in a process that was forked after polars was used. "
                'Start it with "spawn": multiprocessing.get_context("spawn").'
            )
        is_due = "polars" not in sys.modules and not attribute.startswith("__")
        if is_due and threading.current_thread() is not threading.main_thread():
            _import_on_a_lasting_thread("polars")
        return super().__getattr__(attribute)


def _import_on_a_lasting_thread(name: str) -> None:
    """On Windows, polars' allocator crashes a later thread once the one that loaded it has ended.

    The window reads each file on a thread of its own.
    """
    tried = threading.Event()

    def import_and_stay() -> None:
        with suppress(BaseException):  # the caller's own import will report it
            import_module(name)
        tried.set()
        threading.Event().wait()

    threading.Thread(target=import_and_stay, name=f"onp-{name}", daemon=True).start()
    tried.wait()


def _may_run_polars(process: int) -> bool:
    """Importing it starts no worker. Only Linux tells the names of a process's threads."""
    names = []
    for file in Path(f"/proc/{process}/task").glob("*/comm"):
        with suppress(OSError):  # the thread has just ended
            names.append(file.read_bytes())
    return not names or any(re.match(rb"polars-\d|async-executor", name) for name in names)


# PyInstaller also finds the libraries by these statements.
if TYPE_CHECKING:
    import charset_normalizer
    import pandas
    import polars as pl
    import tomlkit
    import tqdm
    import xlsxwriter
    from dateutil import parser as date_parser
    from PIL import Image as pil_image
    from PIL import ImageDraw as pil_draw
    from PIL import ImageFont as pil_font
else:
    charset_normalizer = _LateModule("charset_normalizer")
    date_parser = _LateModule("dateutil.parser")
    pandas = _LateModule("pandas")
    pil_draw = _LateModule("PIL.ImageDraw")
    pil_font = _LateModule("PIL.ImageFont")
    pil_image = _LateModule("PIL.Image")
    pl = _LatePolars()
    tomlkit = _LateModule("tomlkit")
    tqdm = _LateModule("tqdm")
    xlsxwriter = _LateModule("xlsxwriter")
