"""The manual's examples run, and its links and figures hold."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import onp_core
from tests.support import ROOT, csv_rows, shared

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def commands(page):
    blocks = re.findall(r"```sh\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    return [line for block in blocks for line in block.replace("\\\n", " ").splitlines()]


@pytest.fixture
def among_the_samples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "resources" / "samples", tmp_path, dirs_exist_ok=True)
    shutil.copy(ROOT / "tests" / "fixtures" / "version1.onp", tmp_path / "study.onp")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "command",
    [each for page in PAGES if page.stem != "rules" for each in commands(page)],
    ids=lambda command: command[4:40],
)
def test_commands(onp, among_the_samples, command):
    _, *words = (
        shared(word) if word.startswith("data/") else word for word in shlex.split(command)
    )
    ran = onp(*words)
    assert ran.status == 0, ran.err
    assert "-o" in words or ran.rows
    if words[0] == "backtest":
        table = (ROOT / "docs" / "surprise.md").read_text("utf-8")
        for row in ran.rows:
            figures = f"| {float(row['coverage']):.1%} | {float(row['accuracy']):.1%} |"
            assert figures in re.search(rf"^\| {row['method']} .*", table, re.MULTILINE)[0]


def test_the_way_to_a_nightly_check_works_step_by_step(onp, among_the_samples):
    page = ROOT / "docs" / "rules.md"
    for text, name in re.findall(r"```toml\n(# (\S+)\n.*?)```", page.read_text("utf-8"), re.DOTALL):
        Path(name).write_text(text, "utf-8")
    outputs = []
    for command in commands(page):
        ran = onp(*shlex.split(command, comments=True)[1:])
        assert ran.status == command.endswith("# exits with 1"), (command, ran.err)
        outputs.append(ran.out)
    found, checked, _, _, missed, _ = map(csv_rows, outputs)
    assert "with no “confirm” between" in found[0]["sentence"]
    assert [each["status"] for each in checked] == ["broken", "tolerated"]
    assert checked[0]["broken"] == found[0]["support"]
    assert {each["start"][:10] for each in missed} == {"2025-12-25", "2025-12-26"}
    assert "Confirmed before payment" in Path("report.html").read_text("utf-8")


@pytest.mark.parametrize("name", ["patterns.md", "python.md"])
def test_python_examples(among_the_samples, name):
    failed, attempted = doctest.testfile(
        str(ROOT / "docs" / name), module_relative=False, encoding="utf-8"
    )
    assert attempted
    assert not failed


def test_each_quoted_finding_is_what_its_command_gives(onp):
    text = (ROOT / "docs" / "walkthroughs.md").read_text("utf-8").replace("\\\n", " ")
    walks = re.findall(r"```sh\nonp (.*?)\n```\n\n(>.*?)\n\n", text, re.DOTALL)
    assert len(walks) == 4
    for command, quotation in walks:
        words = [shared(word) if "data/" in word else word for word in shlex.split(command)]
        sentence = " ".join(quotation.replace(">", " ").split())
        assert sentence in [row["sentence"] for row in onp(*words).rows]


def test_links_lead_somewhere_and_every_page_and_public_name_is_listed():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)]+)\)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
    for contents in (ROOT / "README.md", ROOT / "docs" / "index.md"):
        assert all(
            f"{page.name})" in contents.read_text("utf-8")
            for page in PAGES[1:]
            if page.stem != "index"
        )
    reference = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in onp_core.__all__ if f"`{name}" not in reference] == []
