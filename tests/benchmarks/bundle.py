"""The Linux bundle, moved elsewhere and with no Python in reach. Needs Xvfb and xdotool."""

import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from onp_core.words import elapsed
from tests.benchmarks.measuring import ROOT, interleaved, seconds


def run(options):
    built = ROOT / "dist" / "onp-studio"
    if not built.is_dir():
        print("\nNo bundle to measure: run python3 packaging/bundle.py first.")
        return
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(
            ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1280x720x24"],
            stdout=subprocess.PIPE,
            text=True,
        ) as screen,
    ):
        try:
            check(
                options,
                shutil.copytree(built, Path(folder, "moved here"), symlinks=True),
                ":" + screen.stdout.readline().strip(),
            )
        finally:
            screen.terminate()


def wait_until_idle(process):
    """Compiling, mining and scoring are over once it uses under a tenth of a core."""

    def ticks():
        fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
        return int(fields[11]) + int(fields[12])

    for _ in range(100):
        before = ticks()
        time.sleep(3)
        if ticks() - before < 0.3 * os.sysconf("SC_CLK_TCK"):
            return
    raise SystemExit("The window never came to rest")


def check(options, bundle, display):
    home = bundle.parent
    bare = {"HOME": str(home), "DISPLAY": display, "PATH": "/nonexistent", "LANG": "C.UTF-8"}

    def xdotool(*words):
        return subprocess.check_output(
            ["xdotool", *words], env={**os.environ, "DISPLAY": display}, text=True, timeout=60
        )

    def focus(title):
        window = ""
        for _ in range(3000):
            try:
                window = xdotool("search", "--onlyvisible", "--name", title).split()[0]
                break
            except subprocess.CalledProcessError:
                time.sleep(0.01)
        xdotool("windowfocus", "--sync", window)

    def start_up():
        with subprocess.Popen([bundle / "onp-studio"], env=bare, cwd=home) as window:
            taken = seconds(lambda: focus("^ONP Studio"))
            window.kill()
        return taken

    starting = interleaved(options.runs, start_up)[0]
    output = home / "patterns.csv"
    with subprocess.Popen(
        [bundle / "onp-studio", options.data / "raw" / "credit.xlsx"], env=bare, cwd=home
    ) as window:
        try:
            focus("^Import credit")
            xdotool("key", "Return")
            focus("^credit.xlsx")
            xdotool("sleep", "1", "key", "F5")
            wait_until_idle(window)
            xdotool("key", "ctrl+e")
            focus("^Export patterns")
            xdotool("sleep", "1", "type", str(output))
            xdotool("key", "Return")
            wait_until_idle(window)
        finally:
            window.kill()
    exported = output.read_text("utf-8-sig").splitlines()
    command = [
        bundle / "onp",
        "mine",
        options.data / "raw" / "credit.xlsx",
        "--columns",
        "PAY_0:PAY_6",
        "--bins",
        "round:7",
        "--gap",
        "0",
        "2",
        "--top",
        "300",
        "--score",
    ]
    assert (
        exported
        == subprocess.check_output(
            command, env=bare, text=True, stderr=subprocess.DEVNULL
        ).splitlines()
    )
    assert list(home.rglob("*.nbc")), "the compiled kernels were not cached"
    size = sum(path.lstat().st_size for path in bundle.rglob("*")) / 1024**2
    print(f"\nThe bundle takes {size:,.0f} MB and shows its window in {elapsed(starting)}.")
    print(
        "It opened credit.xlsx, mined, and exported the same "
        f"{len(exported) - 1} patterns as its onp."
    )
