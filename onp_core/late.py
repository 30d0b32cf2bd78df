"""Libraries that are slow to import, imported when they are first used.

This and `kernels/__init__.py`, which does the same for numba, are the only late imports. A
module that names one of these in an annotation needs `from __future__ import annotations`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["charset_normalizer", "matplotlib_figure", "pandas", "pl", "tqdm", "xlsxwriter"]


class _LateModule:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("__"):  # a tool that is looking round, such as doctest
            raise AttributeError(attribute)
        value = getattr(import_module(self._name), attribute)
        setattr(self, attribute, value)
        return value


# PyInstaller also finds the libraries by these statements.
if TYPE_CHECKING:
    import charset_normalizer
    import matplotlib.figure as matplotlib_figure
    import pandas
    import polars as pl
    import tqdm
    import xlsxwriter
else:
    charset_normalizer = _LateModule("charset_normalizer")
    matplotlib_figure = _LateModule("matplotlib.figure")
    pandas = _LateModule("pandas")
    pl = _LateModule("polars")
    tqdm = _LateModule("tqdm")
    xlsxwriter = _LateModule("xlsxwriter")
