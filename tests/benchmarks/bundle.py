"""A wheel, a git URL and the Linux bundle, each made from the last commit and used outside it."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PIL import Image

from onp_core.base.words import elapsed
from tests.benchmarks.desktop import Window, screen
from tests.benchmarks.measuring import ROOT, interleaved, line, table
from tests.support import read_csv

FINDING = "In 115 of 1,431 cases, “Confirmation of receipt” was never followed by “T02 Check"


def run(options):
    with tempfile.TemporaryDirectory() as scratch, screen() as display:
        folder = (options.keep or Path(scratch)).resolve()
        clone = folder / "clone"
        subprocess.check_call(
            ["git", "-c", "advice.detachedHead=false", "clone", "-q", ROOT, clone]
        )
        ways = {
            "Wheel": install(folder / "from wheel", build_wheel(clone, folder / "wheel")),
            "Git URL": install(folder / "from git", f"git+{clone.as_uri()}"),
            "Bundle": build_bundle(clone, folder / "moved here"),
        }
        shutil.rmtree(clone)  # so that nothing can be found there
        table("Installed from", "Size", "Window shown after", "Findings", "Patterns")
        for way, programs in ways.items():
            check(way, programs, folder / f"home of {way}", display, options)


def pip(python, *words):
    command = [python, "-m", "pip", "-q", "--disable-pip-version-check", *words]
    subprocess.check_call(command, env=without_our_paths())


def build_wheel(clone, folder):
    pip(sys.executable, "wheel", "--no-deps", "--wheel-dir", folder, clone)
    return next(folder.glob("*.whl"))


def install(folder, source):
    """Into a new environment. Returns the folder with the two programs."""
    subprocess.check_call([sys.executable, "-m", "venv", folder], env=without_our_paths())
    pip(folder / "bin" / "python", "install", source)
    return folder / "bin"


def without_our_paths():
    return {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def build_bundle(clone, folder):
    environment = without_our_paths() | {"NUMBA_CACHE_DIR": str(clone / "build" / "cache")}
    subprocess.check_call([sys.executable, "packaging/bundle.py"], cwd=clone, env=environment)
    return (clone / "dist" / "onp-studio").rename(folder)


def check(way, programs, home, display, options):
    """As a new user, with no Python on the path."""
    home.mkdir()
    bare = {"HOME": str(home), "DISPLAY": display, "PATH": "/nonexistent", "LANG": "C.UTF-8"}

    def onp(*words, statuses=(0,)):
        done = subprocess.run([programs / "onp", *words], env=bare, cwd=home, capture_output=True)
        assert done.returncode in statuses, done.stderr.decode()

    def start_up():
        started = time.perf_counter()
        with Window([programs / "onp-studio"], bare) as window:
            window.focus("^ONP Studio")
            return time.perf_counter() - started

    with Window(
        [programs / "onp-studio", options.data / "raw" / "permit_events.csv"], bare
    ) as window:
        use_window(window, home)
    for command, name in (
        ("findings", "findings.csv"),
        ("mine", "patterns.csv"),
        ("findings", "report.html"),
    ):
        onp(command, "study.onp", "-o", f"again {name}")
        assert (home / name).read_bytes() == (home / f"again {name}").read_bytes(), name
    findings, patterns = read_csv(home / "findings.csv"), read_csv(home / "patterns.csv")
    assert any(row["sentence"].startswith(FINDING) for row in findings), findings
    assert FINDING in (home / "report.html").read_text("utf-8")
    assert any(int(row["negations"]) for row in patterns)
    assert list(home.rglob("*.nbc")), "the compiled kernels were not cached"
    use_other_libraries(onp, home, options.data)
    use_rules(onp, home, options.data)
    if way == "Bundle":  # the others have the whole of Pillow
        onp(
            "reproduce",
            options.data / "paper",
            "-o",
            "paper",
            "--time-limit",
            "0.05",
            statuses=(0, 3),
        )
        assert len([Image.open(path).size for path in home.glob("paper/*.png")]) == 5
    whole = programs if way == "Bundle" else programs.parent
    size = sum(path.lstat().st_size for path in whole.rglob("*")) / 1024**2
    starting = interleaved(options.runs, start_up)[0]
    line(way, f"{size:,.0f} MB", elapsed(starting), len(findings), len(patterns))


def use_window(window, home):
    """The entry that exports the findings is greyed out unless the window shows some."""
    window.focus("^Import permit")
    window.wait_until_idle()
    window.press("Return")
    for keys, dialog, name in (
        (["alt+f", "e", "i"], "^Export findings", "findings.csv"),
        (["F5"], None, None),
        (["ctrl+e"], "^Export patterns", "patterns.csv"),
        (["alt+f", "e", "r"], "^Export report", "report.html"),
        (["ctrl+s"], "^Save", "study.onp"),
    ):
        window.focus("^permit_events.csv")
        window.wait_until_idle()
        window.press(*keys)
        if dialog:
            window.save_as(dialog, home / name)


def use_rules(onp, home, data):
    """Learned rules hold on their own data, and the written ones for sepsis are broken."""
    traffic, sepsis = data / "raw" / "traffic.csv", data / "raw" / "sepsis.xes.gz"
    onp("learn", traffic, "-o", "learned.toml")
    onp("check", traffic, "--rules", "learned.toml", "-o", "checked.csv")
    assert "tolerated" in {row["status"] for row in read_csv(home / "checked.csv")}
    written = data.parent / "expected" / "sepsis_rules.toml"
    onp("check", sepsis, "--rules", written, "-o", "checked.csv", statuses=(1,))
    assert "broken" in {row["status"] for row in read_csv(home / "checked.csv")}


def use_other_libraries(onp, home, data):
    """Each format has code of its own, which a bundle could lack."""
    onp(
        "convert",
        data / "raw" / "credit.xlsx",
        "--columns",
        "PAY_6:PAY_0",
        "--bins",
        "auto",
        "-o",
        "credit.parquet",
    )
    onp(
        "convert", "credit.parquet", "--value", "symbol", "--bins", "categories", "-o", "credit.csv"
    )
    assert len(read_csv(home / "credit.csv")) == 180_000
    onp("findings", data / "raw" / "sepsis.xes.gz", "-o", "sepsis.xlsx")
    onp("convert", "sepsis.xlsx", "--value", "kind", "-o", "kinds.csv")
    assert "missing" in {row["symbol"] for row in read_csv(home / "kinds.csv")}
    shutil.copy(ROOT / "tests" / "fixtures" / "version1.onp", home)
    onp("findings", "version1.onp", "-o", "old.html")
    assert "<table>" in (home / "old.html").read_text("utf-8")
