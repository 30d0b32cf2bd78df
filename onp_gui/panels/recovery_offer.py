"""The offer to recover work after a crash."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from onp_gui.base.values import Value, watch
from onp_gui.widgets.controls import button
from onp_gui.widgets.notice import Notice


class RecoveryOffer(Notice):
    def __init__(
        self, offered: Value[Path | None], recover: Callable[[], None], discard: Callable[[], None]
    ) -> None:
        super().__init__("warning")
        self._offered = offered
        self._recover = recover
        self._line.addWidget(button("Discard", discard))
        watch(self._show, offered)

    def _show(self) -> None:
        self.say("")
        with suppress(OSError):
            if copy := self._offered():
                when = f"{datetime.fromtimestamp(copy.stat().st_mtime):%Y-%m-%d %H:%M}"
                self.say(
                    f"ONP Studio ended with unsaved work, last kept at {when}.",
                    "Recover",
                    self._recover,
                )
