"""Progress, messages, Ctrl-C and output for one command."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO, Self

from onp_core.base.control import Advice, Control, Progress
from onp_core.base.errors import InputError
from onp_core.base.files import cause_of, descriptor_of
from onp_core.base.late import tqdm
from onp_core.cli.spelling import as_flag
from onp_core.cli.streams import forget, is_closed_pipe, tell
from onp_core.export.csv_file import write_rows
from onp_core.export.table_file import write_table
from onp_core.export.tables import Sheet
from onp_core.kernels import waiting

COMPILING = "Compiling for this computer. It takes some seconds, and is not needed again."


@contextmanager
def standard_output() -> Iterator[BinaryIO]:
    """Raises `BrokenPipeError` once its reader has stopped."""
    try:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    except OSError as error:
        if not is_closed_pipe(error):
            raise InputError(f"Cannot write the output: {cause_of(error)}.") from None
        forget(sys.stdout.fileno())
        raise BrokenPipeError from error


class Terminal:
    def __init__(self) -> None:
        self._interrupted = threading.Event()
        self.preface = ""
        """Said before the summary, and not at all if the command fails: that is one line."""
        self._bar: Any = None
        self._has_compiled = False
        self._usual_handler: Any = None
        self.control = Control(
            self._show if sys.stderr.isatty() else None, self._interrupted, self._advise
        )

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            self._usual_handler = signal.signal(signal.SIGINT, self._interrupt)
        waiting.listeners.append(self._say_compiling)
        return self

    def __exit__(self, *_: object) -> None:
        self._hide()
        waiting.listeners.remove(self._say_compiling)
        if self._usual_handler is not None:
            signal.signal(signal.SIGINT, self._usual_handler)

    def _say_compiling(self) -> None:
        if not self._has_compiled:
            self._has_compiled = True
            self._hide()
            tell(COMPILING)

    def _advise(self, advice: Advice) -> None:
        self._hide()
        tell(advice.spelled(as_flag))

    def _interrupt(self, *_: object) -> None:
        # An exception raised inside the compiler can be swallowed or garbled, so the first
        # Ctrl-C only asks the work to stop.
        if self._interrupted.is_set():
            raise KeyboardInterrupt
        self._interrupted.set()

    def _show(self, progress: Progress) -> None:
        if self._bar is None:
            self._bar = tqdm.tqdm(leave=False, delay=0.3, miniters=0, bar_format="{desc} {bar}")
        self._bar.total = progress.total or 1
        self._bar.set_description_str(progress.message, refresh=False)
        self._bar.update(progress.done - self._bar.n)

    def _hide(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def say(self, text: str) -> None:
        self._hide()
        for line in filter(None, (self.preface, text)):
            tell(line)
        self.preface = ""

    def write(self, sheet: Sheet, output: str | None) -> None:
        if output is not None and output != "-" and descriptor_of(output) != 1:
            write_table(sheet, output, self.control)
            return
        self._hide()
        with standard_output() as stream:
            write_rows(sheet, stream, self.control.quiet())
