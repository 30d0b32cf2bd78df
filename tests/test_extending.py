"""The contributing page's examples work, and touch as little as it says. Layers have no cycle."""

import graphlib
import re
import shutil
import subprocess
import sys

import grimp
import pytest

from tests.support import ROOT

EXAMPLES = re.findall(
    r"```diff\n(.*?)```", (ROOT / "docs" / "contributing.md").read_text("utf-8"), re.DOTALL
)
FORM = """
from PySide6.QtWidgets import QApplication, QComboBox, QWidget
from onp_gui.dialogs.importing.form import ImportForm
application, form = QApplication(), ImportForm()
names = [each.accessibleName() for each in form.findChildren(QWidget)]
choices = [box.itemText(at) for box in form.findChildren(QComboBox) for at in range(box.count())]
print(ascii(names + choices))
"""


def apply(example, folder):
    """Added lines go before the plain line after them. Returns how many each file got."""
    counts = {}
    for name, body in re.findall(r"^\+\+\+ (.*)\n((?:(?!\+\+\+).*\n)*)", example, re.MULTILINE):
        path, added = folder / name, []
        lines = path.read_text("utf-8").splitlines() if path.exists() else []
        for line in body.splitlines():
            if line.startswith("+"):
                added.append(line[1:])
            else:
                at = lines.index(line[1:])
                lines[at:at], added = added, []
        path.write_text("\n".join([*lines, *added, ""]), "utf-8")
        counts[name] = sum(line.startswith("+") for line in body.splitlines())
    return counts


@pytest.fixture
def python(tmp_path):
    for package in ("onp_core", "onp_gui"):
        shutil.copytree(ROOT / package, tmp_path / package)

    def run(*arguments):
        command = [sys.executable, *arguments]
        ran = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
        assert ran.returncode == 0, ran.stderr
        return ran.stdout

    return run


def test_a_format_takes_one_file_and_one_line(python, tmp_path):
    new, other = apply(EXAMPLES[0], tmp_path).items()
    assert not (ROOT / new[0]).exists()
    assert other[1] == 1
    (tmp_path / "a.flow").write_text("new order then pay\n")
    assert python("-m", "onp_core.cli", "convert", "a.flow").split()[1:] == [
        "1,1,new",
        "order",
        "1,2,pay",
    ]
    assert "stories" in python("-m", "onp_core.cli", "convert", "--help")
    assert "Lines with then" in python("-c", FORM)


def test_a_reading_option_takes_two_files(python, tmp_path):
    assert len(apply(EXAMPLES[1], tmp_path)) == 2
    (tmp_path / "a.txt").write_text("aA\n")
    assert python("-m", "onp_core.cli", "convert", "a.txt", "--lower-case").split()[1:] == [
        "1,1,a",
        "1,2,a",
    ]
    loading = "import onp_core; print(*onp_core.load('a.txt', lower_case=True).alphabet)"
    assert python("-c", loading).strip() == "a"
    assert "Lower case" in python("-c", FORM)


def test_no_module_imports_itself_by_way_of_others():
    """Late imports and those for type checking count too."""
    graph = grimp.build_graph("onp_core", "onp_gui", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    order = list(graphlib.TopologicalSorter(imports).static_order())
    assert order.index("onp_core.base.errors") < order.index("onp_gui.main_window")
