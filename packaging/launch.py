"""Set ONP Studio up in a virtual environment beside its source, then open it or test it."""

import argparse
import hashlib
import os
import subprocess
import sys
from pathlib import Path

import system_libraries

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / ("python.exe" if os.name == "nt" else "python"))
LEAST_PYTHON = (3, 11)


def run(command: "list[str]", failure: str) -> None:
    if subprocess.call(command):
        sys.exit(failure)


def install(extra: str = "") -> None:
    """Does nothing if this very set of dependencies is installed already."""
    if sys.version_info < LEAST_PYTHON:
        sys.exit(f"ONP Studio needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [ENVIRONMENT / f"installed-{name}" for name in {extra or "app", "app"}]
    has_python = os.path.exists(PYTHON)
    if has_python and all(stamp.exists() and stamp.read_text() == wanted for stamp in stamps):
        return
    print("Installing ONP Studio into .venv. This happens once.", flush=True)
    if not has_python or subprocess.call([PYTHON, "-m", "pip", "--version"]):
        failure = "Could not make a virtual environment. On Debian or Ubuntu, install python3-venv."
        run([sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)], failure)
    target = f"{ROOT}[{extra}]" if extra else str(ROOT)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    run([*pip, "--editable", target], "Installing failed; pip's message above says why.")
    print("Compiling for this computer.", flush=True)
    subprocess.call([PYTHON, "-m", "onp_core.warm_up"])  # if this fails, the first run compiles
    for stamp in stamps:
        stamp.write_text(wanted)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", metavar="FILE", help="a data file or project to open")
    parser.add_argument("--test", action="store_true", help="run the tests, without a screen")
    arguments = parser.parse_args()
    install("dev" if arguments.test else "")
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if not arguments.test and sys.platform == "linux" and not any(map(os.environ.get, screens)):
        print(
            "There is no display to open a window on. The command line works without one:\n"
            f"  {SCRIPTS / 'onp'} --help",
            file=sys.stderr,
        )
        return 2
    system_libraries.ensure()
    command = [PYTHON, "-m", "onp_gui", *(["--", arguments.file] if arguments.file else [])]
    if arguments.test:
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        os.chdir(ROOT)
        command = [PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses=4", "--dist=worksteal"]
    if os.name == "posix":
        sys.stdout.flush()
        os.execv(PYTHON, command)  # so that Ctrl-C and the exit status are the program's own
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
