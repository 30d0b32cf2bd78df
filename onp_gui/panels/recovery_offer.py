"""The offer to recover work after a crash."""

from contextlib import suppress
from datetime import datetime

from onp_gui.values import watch
from onp_gui.widgets import Notice, button
from onp_gui.workflow.recovery import Recovery


class RecoveryOffer(Notice):
    def __init__(self, recovery: Recovery) -> None:
        super().__init__("warning")
        self._recovery = recovery
        self.add_button(button("Discard", recovery.discard))
        watch(self._show, recovery.offered)

    def _show(self) -> None:
        self.say("")
        with suppress(OSError):
            if copy := self._recovery.offered():
                when = f"{datetime.fromtimestamp(copy.stat().st_mtime):%Y-%m-%d %H:%M}"
                self.say(
                    f"ONP Studio ended with unsaved work, last kept at {when}.",
                    "Recover",
                    self._recovery.recover,
                )
