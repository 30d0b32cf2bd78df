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
