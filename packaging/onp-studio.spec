# PyInstaller's recipe for Linux, Windows and macOS. bundle.py runs it.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

root = Path(SPECPATH).parent
sys.path.insert(0, str(root))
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
    excludes=["pandas", "scipy", "tkinter", "pytest", "hypothesis", "mypy", "rich", "pygments"],
    hooksconfig={"matplotlib": {"backends": "Agg"}},
    # numba caches compiled kernels only if it can see their source files.
    module_collection_mode={"onp_core": "py"},
)
archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in (("onp-studio", False), ("onp", True))
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="onp-studio")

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
