"""Every command in the manual and the README runs, and their quotations, links and figures hold."""

import ast
import doctest
import re
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import onp_core
from tests.support import ROOT, csv_rows, shared

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.DOTALL | re.MULTILINE)
PROGRAM = re.compile(r"(\S*/)?(onp|onp-studio|py|python3?|pip|pytest|ruff|mypy|pre-commit|git) ")
BENCHMARKS = ROOT / "tests" / "benchmarks"


def text(page):
    return page.read_text("utf-8")


def blocks(page, language):
    return [body for kind, body in FENCE.findall(text(page)) if kind == language]


def prose(page):
    return FENCE.sub("", text(page))


def spans(page):
    return [" ".join(each.split()) for each in re.findall(r"`([^`]+)`", prose(page))]


def commands(page):
    return [line for block in blocks(page, "sh") for line in block.splitlines()]


def is_onp(command):
    return command.split()[0] in ("onp", ".venv/bin/onp")


def reads_public_data(command):
    return " data/" in command


def sample_commands(page):
    return [each for each in commands(page) if is_onp(each) and not reads_public_data(each)]


def quotations(page):
    """By the command that each stands under."""
    found = re.findall(r"([^\n]*)\n```\n\n((?:>[^\n]*\n)+)", text(page))
    return {command: " ".join(re.sub("(?m)^>", "", said).split()) for command, said in found}


def named(value):
    return value.stem if isinstance(value, Path) else value[:50]


@pytest.fixture
def among_the_samples(tmp_path, monkeypatch):
    for folder in (tmp_path, tmp_path / "resources" / "samples"):
        shutil.copytree(ROOT / "resources" / "samples", folder, dirs_exist_ok=True)
    shutil.copy(ROOT / "tests" / "fixtures" / "version1.onp", tmp_path / "study.onp")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(onp, among_the_samples):
    def run_command(page, command, statuses=(0,)):
        _, *words = shlex.split(command)
        ran = onp(*(shared(word) if word.startswith("data/") else word for word in words))
        assert ran.status in statuses, (command, ran.err)
        if "-o" in words:
            assert Path(words[words.index("-o") + 1]).exists(), command
        else:
            assert len(ran.out.splitlines()) > 1, command
        if said := quotations(page).get(command):
            assert said == ran.rows[0]["sentence"]
        return ran

    return run_command


@pytest.mark.parametrize(
    "page", [page for page in PAGES if sample_commands(page) and page.stem != "checking"], ids=named
)
def test_commands_on_the_samples(run, page):
    for command in sample_commands(page):
        run(page, command)


def test_the_way_to_a_nightly_check_works_step_by_step(run):
    page = DOCS / "checking.md"
    for rules in blocks(page, "toml"):
        Path(rules.split()[1]).write_text(rules, "utf-8")
    steps = zip(sample_commands(page), [0, 0, 1, 1, 1], strict=True)
    _, _, missed, checked, _ = (csv_rows(run(page, each, [status]).out) for each, status in steps)
    assert {each["start"][:10] for each in missed} == {"2025-12-25", "2025-12-26"}
    assert [each["status"] for each in checked] == ["broken", "tolerated"]
    assert "Confirmed before payment" in Path("report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("page", "command"),
    [(page, each) for page in PAGES for each in commands(page) if reads_public_data(each)],
    ids=named,
)
def test_commands_on_public_data(run, page, command):
    if command.startswith("onp reproduce "):  # in full it takes minutes
        run(page, f"{command} --time-limit 0.01", statuses=(3,))
        return
    rows = run(page, command).rows
    if command.startswith("onp backtest "):
        accuracy = {row["method"]: f"{float(row['accuracy']):.1%}" for row in rows}
        table = re.findall(r"^\| ([^,|]+).* \| (\S+%) \| (\S+%) \|$", text(page), re.MULTILINE)
        assert len(table) == 5
        for method, traffic, bikes in table:
            assert accuracy[method] == (traffic if "traffic.csv" in command else bikes)
        assert min(round(float(row["coverage"]), 3) for row in rows) >= 0.999
    elif "permit_events.csv" in command:
        (found,) = (row for row in rows if (row["support"], row["out_of"]) == ("115", "1431"))
        assert "(96%;" in found["mostly"]
    elif "traffic.csv" in command:
        assert rows[0]["undecided"] == "534"
        misses = run(page, f"{command} --table misses").rows
        marks = Counter(row["holiday"] for row in misses if row["finding"] == "1")
        assert marks.total() - marks[""] - marks["None"] == 26


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")], ids=named)
def test_python_examples(among_the_samples, page):
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed


def python(*arguments, folder=ROOT):
    command = [sys.executable, *arguments]
    ran = subprocess.run(
        command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace"
    )
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


def takes_its_options(words):
    usage = python(*words[1:], "--help")
    assert all(word in usage for word in words if word.startswith("--"))


def pip_takes_it(words):
    pytest.importorskip("pip")
    takes_its_options(words)
    assert (ROOT / words[-1] / "pyproject.toml").is_file()


def loads(words):
    """The script takes no options, so even `--help` would start a build."""
    script = ROOT / words[1]
    python("-c", f"from {script.stem} import main", folder=script.parent)


def benchmark_parts():
    """From the source, since the benchmarks import a module that Windows lacks."""
    listed = re.search(r"^PARTS = (\[.*?\])", text(BENCHMARKS / "__main__.py"), re.DOTALL | re.M)
    return {part for part in ast.literal_eval(listed[1]) if (BENCHMARKS / f"{part}.py").is_file()}


def names_its_parts(words):
    assert words[1:3] == ["-m", "tests.benchmarks"]
    assert set(words[3:]) <= benchmark_parts()


def runs_the_checks(words):
    script = text(ROOT / words[0])
    assert all(each in script for each in ("launch.py --test", "ruff", "mypy", "lint-imports"))


# These install, build, take minutes or run this very suite, so each is tried as far as it can be.
TRIED_IN_PART = {
    "python3 packaging/launch.py": takes_its_options,
    "python3 packaging/launch.py --test": takes_its_options,
    "python3 -m pip install .": pip_takes_it,
    "python3 packaging/under_wine.py": takes_its_options,
    "python3 packaging/bundle.py": loads,
    ".venv/bin/python -m tests.benchmarks findings": names_its_parts,
    ".ci/run": runs_the_checks,
}


@pytest.mark.parametrize(
    "command", sorted({each for page in PAGES for each in commands(page) if not is_onp(each)})
)
def test_other_commands(command):
    assert command in TRIED_IN_PART, "No test runs this command."
    TRIED_IN_PART[command](shlex.split(command))


def test_each_benchmark_that_is_named_exists():
    everything = " ".join(" ".join(map(prose, PAGES)).split())
    parts = re.findall(r"(?:\bpart|\[benchmark\]\(speed\.md\)) `(\w+)`", everything)
    parts += re.findall(r"^\| `(\w+)` \|", text(DOCS / "speed.md"), re.MULTILINE)
    assert parts
    assert set(parts) <= benchmark_parts()


def test_commands_and_options_in_the_text_exist(onp, capfd):
    def help_of(*words):
        with pytest.raises(SystemExit, match=r"^0$"):
            onp(*words, "--help")
        return capfd.readouterr().out

    names = re.findall(r"^    (\w+)\b", help_of(), re.MULTILINE)
    helps = {f"onp {name}": help_of(name) for name in names}
    options = set(re.findall(r"--[a-z-]+", " ".join(helps.values())))
    options.add("--lower-case")  # the developers' page adds it
    for page in PAGES:
        for span in spans(page):
            assert set(re.findall(r"--[a-z-]+", span)) <= options, (page.name, span)
            if PROGRAM.match(span):  # anything longer belongs in a block, where it is run
                assert span.removesuffix(" --help") in {"onp", *helps}, (page.name, span)


@pytest.mark.parametrize("page", PAGES, ids=named)
def test_no_example_escapes_the_tests(page):
    # test_extending.py applies the diffs.
    own = {"checking": {"toml"}, "contributing": {"diff"}}.get(page.stem, set())
    assert {kind for kind, _ in FENCE.findall(text(page))} <= {"sh", "pycon", *own}
    assert not re.search(r"```|~~~|\n\n( {4}|\t)", prose(page)), "A block has no proper fence."
    assert len(re.findall(r"\n\n>", prose(page))) == len(quotations(page))
    for command in quotations(page):
        assert is_onp(command)
    for command in commands(page):
        assert not re.search(r"""['\\#!$%^&|<>`;]""", command), f"Shells differ on: {command}"


def test_no_table_escapes_a_bar():
    """The window's Help would show the backslash."""
    assert [page.name for page in PAGES if "\\|" in text(page)] == []


def test_links_lead_somewhere_and_every_page_and_public_name_is_listed():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)]+)\)", text(page)):
            assert (page.parent / target).exists(), (page.name, target)
    for contents in (ROOT / "README.md", DOCS / "index.md"):
        assert all(f"{page.name})" in text(contents) for page in PAGES[1:] if page.stem != "index")
    reference = text(DOCS / "python.md")
    assert [name for name in onp_core.__all__ if f"`{name}" not in reference] == []
