"""Build dist/onp-studio, a folder that runs with no Python installed."""

import os
import shutil
import sys
from pathlib import Path

import launch
import system_libraries

HERE, BUILD, DIST = launch.ROOT / "packaging", launch.ROOT / "build", launch.ROOT / "dist"
ICON = launch.ROOT / "resources" / "icon.svg"
BESIDE_THE_PROGRAMS = {
    "linux": [HERE / "install.sh", HERE / "onp-studio.desktop", HERE / "onp-studio.xml", ICON],
    "win32": [HERE / "install.cmd"],
}
RENDER_ICON = (
    "import sys; from PySide6.QtGui import QImage; sys.exit(not "
    "QImage(sys.argv[1]).save(sys.argv[2]))"
)
# Stripping can break a library that was patched after linking, as many in wheels are. These
# three were not, and have by far the most to lose.
WORTH_STRIPPING = ("libllvmlite.so", "_polars_runtime*.so", "libpython3*.so*")


def strip_debugging_symbols() -> None:
    if sys.platform == "linux" and shutil.which("strip"):
        found = [path for pattern in WORTH_STRIPPING for path in DIST.rglob(pattern)]
        launch.run(["strip", *map(str, found)], "Could not strip the libraries.")


def show_the_libraries_of_conda() -> None:
    """PyInstaller looks for DLLs on the PATH. Without these, the bundle builds but cannot start."""
    folder = Path(sys.base_prefix, "Library", "bin")
    if folder.is_dir():
        os.environ["PATH"] = os.pathsep.join([str(folder), os.environ["PATH"]])


def main() -> None:
    launch.install("bundle")
    system_libraries.ensure()  # PyInstaller copies them into the bundle
    show_the_libraries_of_conda()
    # PyInstaller cannot follow the renaming of resources to onp_resources.
    (BUILD / "modules" / "onp_resources").mkdir(parents=True, exist_ok=True)
    shutil.copy(launch.ROOT / "resources" / "__init__.py", BUILD / "modules" / "onp_resources")
    launch.run(
        [launch.PYTHON, "-c", RENDER_ICON, str(ICON), str(BUILD / "icon.png")],
        "Could not draw the icon.",
    )
    folders = ["--distpath", str(DIST), "--workpath", str(BUILD)]
    command = [launch.PYTHON, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", *folders]
    launch.run([*command, str(HERE / "onp-studio.spec")], "PyInstaller failed; see above.")
    strip_debugging_symbols()
    for path in [launch.ROOT / "LICENSE", *BESIDE_THE_PROGRAMS.get(sys.platform, [])]:
        shutil.copy(path, DIST / "onp-studio")
    print(f"The bundle is in {DIST}")


if __name__ == "__main__":
    main()
