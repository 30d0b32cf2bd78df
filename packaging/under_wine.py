"""Run the tests, or another command, with Windows' Python under Wine.

Needs micromamba, and Debian's wine, wine64, gcc-mingw-w64-x86-64 and fonts-dejavu-core.
Everything runs in a copy of this checkout, which each run brings up to date.

  python packaging/under_wine.py                                  all tests, by the launcher
  python packaging/under_wine.py pytest tests/core/test_cli.py    some tests
  python packaging/under_wine.py onp --help
  xvfb-run python packaging/under_wine.py onp-studio              the native window
  python packaging/under_wine.py python packaging/bundle.py
"""

import argparse
import filecmp
import os
import shutil
import subprocess
import sys
from pathlib import Path

from launch import ROOT

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "onp-studio-wine"
COMPILER = "x86_64-w64-mingw32-gcc"
STAND_INS = ROOT / "packaging" / "wine"
FONTS = Path("/usr/share/fonts/truetype/dejavu")
PYTHON_VERSION = "3.11"
# Newer releases of Qt need the ICU library of Windows, which Wine 8 lacks.
CONSTRAINTS = "PySide6-Essentials==6.8.*\n"
PATIENCE = "-o faulthandler_timeout=600"  # Tests of the window are slower under Wine.
INSTALL = "import sys; sys.path.insert(0, 'packaging'); import launch; launch.install('dev')"


def files_of(checkout: Path) -> set[str]:
    """All that git tracks or would track, so that edits need no commit to be tried."""
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    names = os.fsdecode(subprocess.check_output(listing, cwd=checkout)).split("\0")
    return {name for name in names if (checkout / name).is_file()}


def update_copy(checkout: Path, copy: Path) -> None:
    """Leaves alone what is unchanged and what was made there, such as compiled kernels."""
    record = copy.with_name(f"{copy.name}.files")
    names = files_of(checkout)
    copied_before = record.read_text("utf-8").splitlines() if record.exists() else []
    for name in set(copied_before) - names:
        (copy / name).unlink(missing_ok=True)
    for name in names:
        source, target = checkout / name, copy / name
        if not (target.exists() and filecmp.cmp(source, target, shallow=False)):
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source, target)
    record.write_text("\n".join(sorted(names)), "utf-8")


class Windows:
    """A Wine prefix with Python in it."""

    def __init__(self, prefix: Path) -> None:
        self.prefix = prefix
        self.drive = prefix / "drive_c"
        self.python = self.drive / "Python" / "python.exe"
        self.checkout = self.drive / "Mes données" / "ONP Studio"
        self.scripts = self.checkout / ".venv" / "Scripts"
        self._constraints = self.drive / "constraints.txt"

    def _name_of(self, path: Path) -> str:
        return "\\".join(["C:", *path.relative_to(self.drive).parts])

    def _environment(self) -> dict[str, str]:
        ours = {
            "WINEPREFIX": str(self.prefix),
            "WINEDEBUG": os.environ.get("WINEDEBUG", "-all"),
            # NumPy needs more of the C library than Wine's has. Python brings Microsoft's.
            # The rest keeps Wine from offering .NET and a browser, from editing our menus, and
            # from waiting for a click after a crash.
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",
            "WINEPATH": self._name_of(self.scripts),
            "LC_ALL": "C.UTF-8",  # Wine reads file names by it. Programs get code page 1252.
            "PIP_CONSTRAINT": self._name_of(self._constraints),
            "PYTEST_ADDOPTS": f"{PATIENCE} {os.environ.get('PYTEST_ADDOPTS', '')}",
        }
        inherited = {name: value for name, value in os.environ.items() if name[:6] != "PYTHON"}
        return inherited | ours

    def set_up(self) -> None:
        stamp = self.prefix / f"ready-for-python-{PYTHON_VERSION}"
        if not stamp.exists():
            print(f"Setting Wine up in {self.prefix}. This happens once.", flush=True)
            lacking = [tool for tool in ("wine", "micromamba", COMPILER) if not shutil.which(tool)]
            if lacking := lacking + ([] if FONTS.is_dir() else [str(FONTS)]):
                sys.exit(f"Not found: {', '.join(lacking)}. --help says what to install.")
            self.prefix.mkdir(parents=True, exist_ok=True)
            for command in (["wineboot", "--init"], ["winecfg", "-v", "win10"]):
                subprocess.run(["wine", *command], env=self._environment(), check=True)
            self._add_what_wine_lacks()
            self._install_python()
            stamp.touch()
        self._constraints.write_text(CONSTRAINTS, "utf-8")

    def _add_what_wine_lacks(self) -> None:
        # Without a screen, Qt takes the first family by name, so the others stay out.
        for font in FONTS.glob("DejaVuSans*.ttf"):
            shutil.copy(font, self.drive / "windows" / "Fonts")
        for source in STAND_INS.glob("*.c"):
            library = self.drive / "windows" / "system32" / f"{source.stem}.dll"
            if not library.exists():
                command = [COMPILER, "-shared", "-o", str(library), str(source), "-lruntimeobject"]
                subprocess.run(command, check=True)

    def _install_python(self) -> None:
        folder = self.python.parent
        shutil.rmtree(folder, ignore_errors=True)
        create = ["micromamba", "create", "--yes", "--quiet", "--prefix", str(folder)]
        source = ["--platform", "win-64", "--override-channels", "--channel", "conda-forge"]
        subprocess.run([*create, *source, f"python={PYTHON_VERSION}"], check=True)
        shutil.copy(folder / "ucrtbase.dll", self.drive / "windows" / "system32")  # for a bundle
        # micromamba puts pip in `lib`, which Windows cannot tell from `Lib`.
        shutil.rmtree(folder / "lib", ignore_errors=True)
        # The Python of python.org has no time zones, and these would hide a need for them.
        shutil.rmtree(folder / "share" / "zoneinfo")

    def receive(self, checkout: Path) -> None:
        update_copy(checkout, self.checkout)
        link, shared = self.checkout.with_name("shared"), checkout.with_name("shared")
        link.unlink(missing_ok=True)
        if shared.is_dir():
            link.symlink_to(shared)

    def run(self, program: str | Path, *arguments: str) -> int:
        command = ["wine", str(program), *arguments]
        if sys.stdout.isatty() and sys.stderr.isatty():
            return subprocess.call(command, cwd=self.checkout, env=self._environment())
        # Python does not start if its output is a file that Linux opened, but it takes a pipe.
        with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as relay:
            return subprocess.call(
                command,
                cwd=self.checkout,
                env=self._environment(),
                stdout=relay.stdin,
                stderr=relay.stdin,
            )


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--folder", type=Path, default=CACHE, help="default: %(default)s")
    parser.add_argument("command", nargs=argparse.REMAINDER, help="a program and its arguments")
    arguments = parser.parse_args()
    windows = Windows(arguments.folder.resolve())
    windows.set_up()
    windows.receive(ROOT)
    if not arguments.command:
        return windows.run(windows.python, "packaging/launch.py", "--test")
    return windows.run(windows.python, "-c", INSTALL) or windows.run(*arguments.command)


if __name__ == "__main__":
    sys.exit(main())
