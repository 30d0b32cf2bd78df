"""Using an installed window by keyboard, on a screen of its own. Needs Xvfb and xdotool."""

import os
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

_PATIENCE = 120  # seconds


@contextmanager
def screen():
    """Gives the name of the display."""
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1280x720x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield ":" + server.stdout.readline().strip()
        finally:
            server.terminate()


class Window:
    def __init__(self, command, environment):
        self._display = environment["DISPLAY"]
        self._process = subprocess.Popen(command, env=environment, cwd=environment["HOME"])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.kill()
        self._process.wait()

    def _xdotool(self, *words):
        environment = {**os.environ, "DISPLAY": self._display}
        done = subprocess.run(
            ["xdotool", *words], env=environment, text=True, capture_output=True, timeout=60
        )
        return done.stdout.split()

    def _wait_for(self, look, what):
        deadline = time.monotonic() + _PATIENCE
        while not (seen := look()):
            if self._process.poll() is not None or time.monotonic() > deadline:
                raise SystemExit(f"Waited in vain for {what}")
            time.sleep(0.01)
        return seen

    def focus(self, title):
        search = ("search", "--onlyvisible", "--name", title)
        found = self._wait_for(lambda: self._xdotool(*search), f"a window called {title}")
        self._xdotool("windowfocus", "--sync", found[0])

    def press(self, *keys):
        self._xdotool("sleep", "0.5", "key", "--delay", "300", *keys)

    def save_as(self, dialog, path):
        self.focus(dialog)
        self._xdotool("sleep", "0.5", "type", str(path))
        self.press("Return")
        self._wait_for(path.exists, path.name)

    def _ticks(self):
        fields = Path(f"/proc/{self._process.pid}/stat").read_text().rpartition(")")[2].split()
        return int(fields[11]) + int(fields[12])

    def wait_until_idle(self):
        """Compiling, searching and mining are over once it uses under a twentieth of a core."""

        def is_idle():
            before = self._ticks()
            time.sleep(2)
            return self._ticks() - before < 0.1 * os.sysconf("SC_CLK_TCK")

        self._wait_for(is_idle, "the window to come to rest")
