"""What the bundle leaves out of all that PyInstaller collects."""

import re
from collections.abc import Callable, Iterable
from pathlib import PurePath

Entry = tuple[str, str, str]
"""As PyInstaller lists a file: its name in the bundle, its source, and its kind."""

# Optional imports of the libraries, and their tools. The program uses none of these.
MODULES = [
    *("pandas", "scipy", "matplotlib", "tkinter", "setuptools", "sqlite3", "curses", "readline"),
    *("pytest", "hypothesis", "mypy", "rich", "pydoc_data", "lib2to3"),
    *("PySide6.QtNetwork", "PySide6.QtDBus", "PySide6.QtTest", "PySide6.QtUiTools"),
    *("PIL._avif", "PIL._webp", "PIL._imagingcms", "PIL._imagingtk", "PIL.ImageQt"),
    *("pyqtgraph.examples", "pyqtgraph.opengl"),
    # Thread pools for numba's parallel mode, which the kernels avoid.
    *("numba.np.ufunc.tbbpool", "numba.np.ufunc.omppool"),
]
_UNUSED_PARTS_OF_QT = re.compile(
    r"""PySide6/(Qt/)?(
        translations/  # the program speaks English only
        | plugins/(egldeviceintegrations|generic|networkinformation|tls)/
        | plugins/platforms/(lib)?q(eglfs|linuxfb|minimal|vkkhrdisplay|vnc)  # no desktop has these
        | plugins/imageformats/(?!(lib)?qsvg)  # PNG is built in
        | plugins/platforminputcontexts/(lib)?qtvirtualkeyboard
        | plugins/platformthemes/libqgtk3  # would bring all of the build machine's GTK
    )""",
    re.VERBOSE,
)
_LIBRARY = re.compile(r"lib.+\.so(\.\d+)*")
_OPENED_BY_NAME = ("libpython", "libllvmlite")


def without_unused_parts_of_qt(entries: Iterable[Entry]) -> list[Entry]:
    return [each for each in entries if not _UNUSED_PARTS_OF_QT.match(PurePath(each[0]).as_posix())]


def _is_only_linked_to(name: PurePath) -> bool:
    """Extension modules and Qt's plugins are opened at run time, and so are a few libraries."""
    is_opened = "plugins" in name.parts or name.name.startswith(_OPENED_BY_NAME)
    return _LIBRARY.fullmatch(name.name) is not None and not is_opened


def unneeded_libraries(entries: list[Entry], needs: Callable[[str], Iterable[str]]) -> set[str]:
    """The file names of the Linux libraries that nothing links to any more.

    `needs` gives the libraries that the file at a source links to.
    """
    waiting, unneeded = [], {}
    for name, source, kind in entries:
        if kind == "BINARY" and _is_only_linked_to(PurePath(name)):
            unneeded[PurePath(name).name] = source
        elif kind in ("BINARY", "EXTENSION"):
            waiting.append(source)
    while waiting:
        names = (PurePath(library).name for library in needs(waiting.pop()))
        waiting += [unneeded.pop(name) for name in names if name in unneeded]
    return set(unneeded)
