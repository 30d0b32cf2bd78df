import importlib
import os
import tomllib

import pytest

from tests.support import ROOT


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return importlib.import_module


@pytest.mark.skipif(os.name != "posix", reason="the libraries are a Linux matter")
@pytest.mark.parametrize(
    ("user_id", "terminal", "answer", "ran"),
    [
        (0, False, "", ["sh"]),
        (1000, True, "y", ["sudo"]),
        (1000, True, "", []),
        (1000, False, "y", []),
    ],
)
def test_missing_libraries(script, monkeypatch, user_id, terminal, answer, ran):
    libraries, calls = script("system_libraries"), []
    monkeypatch.setattr(libraries, "LIBRARIES", [("libnowhere.so.9", "libnowhere9", "nowhere")])
    monkeypatch.setattr("sys.platform", "linux")
    monkeypatch.setattr("os.geteuid", lambda: user_id)
    monkeypatch.setattr("shutil.which", lambda tool: tool in ("sudo", "apt-get"))
    monkeypatch.setattr("sys.stdin", type("Input", (), {"isatty": lambda _: terminal})())
    monkeypatch.setattr("builtins.input", lambda _: answer)
    monkeypatch.setattr("subprocess.call", lambda command, **_: calls.append(command[0]))
    with pytest.raises(SystemExit, match="apt-get install -y libnowhere9"):
        libraries.ensure()
    assert calls == ran


def test_a_second_launch_installs_nothing(script, monkeypatch, tmp_path):
    launch, calls = script("launch"), []
    (tmp_path / "python").touch()
    monkeypatch.setattr(launch, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(launch, "PYTHON", str(tmp_path / "python"))
    monkeypatch.setattr("subprocess.call", lambda command: calls.append(command))
    for extra in ("dev", "dev", ""):
        launch.install(extra)
    assert sum("install" in command for command in calls) == 1
    assert sum("onp_core.warm_up" in command for command in calls) == 1


def test_the_copy_for_wine_follows_the_checkout_and_keeps_its_own(script, monkeypatch, tmp_path):
    under_wine, checkout, copy = script("under_wine"), tmp_path / "checkout", tmp_path / "copy"
    monkeypatch.setattr(under_wine, "files_of", lambda folder: set(os.listdir(folder)))
    checkout.mkdir()
    for name in ("edited", "removed", "same"):
        (checkout / name).write_bytes(b"1")
    under_wine.update_copy(checkout, copy)
    (checkout / "edited").write_bytes(b"2")
    (checkout / "removed").unlink()
    (copy / "made there").write_bytes(b"3")
    under_wine.update_copy(checkout, copy)
    contents = {each.name: each.read_bytes() for each in copy.iterdir()}
    assert contents == {"edited": b"2", "same": b"1", "made there": b"3"}


def test_every_package_goes_into_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"][
        "packages"
    ]
    found = {
        ".".join(path.parent.relative_to(ROOT).parts) for path in ROOT.glob("onp_*/**/__init__.py")
    }
    assert set(listed) == found | {"onp_resources", "onp_resources.manual", "onp_resources.samples"}


def test_the_samples_are_what_their_script_makes(script, tmp_path):
    script("make_samples").main(tmp_path)
    shipped = ROOT / "resources" / "samples"
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        path.name: path.read_bytes() for path in shipped.iterdir()
    }


def test_the_bundle_is_built_in_sight_of_condas_libraries(script, monkeypatch, tmp_path):
    bundle, folder = script("bundle"), tmp_path / "Library" / "bin"
    monkeypatch.setattr("sys.base_prefix", str(tmp_path))
    monkeypatch.setenv("PATH", "usual")
    bundle.show_the_libraries_of_conda()
    assert os.environ["PATH"] == "usual"
    folder.mkdir(parents=True)
    bundle.show_the_libraries_of_conda()
    assert os.environ["PATH"].split(os.pathsep) == [str(folder), "usual"]


def test_the_bundle_drops_the_libraries_that_only_dropped_plugins_need(script):
    contents = script("bundle_contents")
    needs = {
        "PySide6/QtGui.abi3.so": ["libQt6Gui.so.6"],
        "PySide6/Qt/lib/libQt6Gui.so.6": ["libicu.so.73", "libc.so.6"],
        "PySide6/Qt/plugins/platforms/libqxcb.so": ["libxcb-cursor.so.0"],
        "PySide6/Qt/plugins/platforms/libqvnc.so": ["libQt6Network.so.6", "libQt6Gui.so.6"],
        "PySide6/Qt/plugins/imageformats/libqsvg.so": [],
        "PySide6/Qt/plugins/imageformats/libqtiff.so": ["libtiff.so.6"],
        "PySide6/Qt/lib/libQt6Network.so.6": ["libkrb5.so.3"],
        "llvmlite/binding/libllvmlite.so": [],
    }
    others = ["libicu.so.73", "libxcb-cursor.so.0", "libtiff.so.6", "libkrb5.so.3"]
    entries = contents.without_unused_parts_of_qt(
        (name, name, "BINARY") for name in [*needs, *others]
    )
    assert [name.rpartition("/")[2] for name, _, _ in entries if "plugins" in name] == [
        "libqxcb.so",
        "libqsvg.so",
    ]
    unneeded = contents.unneeded_libraries(entries, lambda source: needs.get(source, []))
    assert unneeded == {"libQt6Network.so.6", "libkrb5.so.3", "libtiff.so.6"}
