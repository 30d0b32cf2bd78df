# PyInstaller's recipe for Linux, Windows and macOS. bundle.py runs it.
import sys
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_submodules

root = Path(SPECPATH).parent
sys.path[:0] = [str(root), SPECPATH]

import bundle_contents

icon = None if sys.platform == "linux" else str(root / "build" / "icon.png")

analysis = Analysis(
    [str(root / "packaging" / "bundle_entry.py")],
    pathex=[str(root), str(root / "build" / "modules")],
    datas=[
        (str(root / "resources" / "icon.svg"), "onp_resources"),
        (str(root / "resources" / "samples"), "onp_resources/samples"),
        (str(root / "docs"), "onp_resources/manual"),
    ],
    hiddenimports=collect_submodules("onp_core"),
    excludes=bundle_contents.MODULES,
    # numba caches compiled kernels only if it can see their source files.
    module_collection_mode={"onp_core": "py"},
)
files = bundle_contents.without_unused_parts_of_qt([*analysis.binaries, *analysis.datas])
if sys.platform == "linux":
    unneeded = bundle_contents.unneeded_libraries(
        files, lambda source: [name for name, _ in get_imports(source)]
    )
    files = [entry for entry in files if Path(entry[0]).name not in unneeded]
archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in (("onp-studio", False), ("onp", True))
]
folder = COLLECT(*programs, files, name="onp-studio")

if sys.platform == "darwin":
    project = {
        "CFBundleTypeName": "ONP Studio project",
        "CFBundleTypeExtensions": ["onp"],
        "CFBundleTypeRole": "Editor",
    }
    BUNDLE(
        folder,
        name="ONP Studio.app",
        icon=icon,
        bundle_identifier="onp-studio",
        info_plist={"CFBundleDocumentTypes": [project], "LSBackgroundOnly": False},
    )
