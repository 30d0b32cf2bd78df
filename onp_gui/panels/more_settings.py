"""The mining settings that few people need."""

from PySide6.QtWidgets import QWidget

from onp_core.words import joined_names, name_list
from onp_gui import widgets
from onp_gui.dialogs.roles import RolesDialog
from onp_gui.document import Document
from onp_gui.values import watch
from onp_gui.widgets import button, check_box, column, spin

_SHUFFLES = [("Keep pairs", "pairs"), ("Plain", "plain")]


class MoreSettings(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.max_length = spin(
            "Maximum length", "Stop at patterns of this many symbols.", 0, 9999, "any"
        )
        self.max_patterns = spin(
            "Pattern limit", "Stop, and keep the finished lengths, past this many.", 1
        )
        self.max_memory = spin("Memory limit", "Stop when the patterns need more than this.", 1)
        self.max_memory.setSuffix(" MB")
        self.declared = widgets.line_edit(
            "Extra symbols", "Symbols that never occur but can be negated.", "x, y"
        )
        self.shuffle = widgets.combo(
            "Shuffle",
            "What chance means for Surprise. A plain shuffle mostly rediscovers smoothness.",
            _SHUFFLES,
        )
        self.empty_gaps = check_box(
            "Negated gaps may be empty", "Neighbours then count as having nothing between them."
        )
        roles = button("Roles and weights…", self.edit_roles, "Say which symbols matter, and how.")
        limits = widgets.form(
            ("Max. length", self.max_length),
            ("Pattern limit", self.max_patterns),
            ("Memory limit", self.max_memory),
            ("Extra symbols", self.declared),
            ("Shuffle", self.shuffle),
        )
        self.setLayout(column(roles, limits, self.empty_gaps, spacing=4))
        for control in (self.max_length, self.max_patterns, self.max_memory):
            control.valueChanged.connect(self._edit)
        self.empty_gaps.clicked.connect(self._edit)
        self.declared.editingFinished.connect(
            lambda: document.binning.update(alphabet=name_list(self.declared.text()))
        )
        self.shuffle.activated.connect(
            lambda: document.shuffling.update(shuffle=self.shuffle.currentData())
        )
        watch(self._show, document.request, document.binning, document.shuffling)

    def edit_roles(self) -> None:
        if database := self.document.database():
            widgets.open_dialog(RolesDialog(self.window(), self.document, database))

    def _edit(self) -> None:
        self.document.request.update(
            empty_gaps=self.empty_gaps.isChecked(),
            max_length=self.max_length.value() or None,
            max_patterns=self.max_patterns.value(),
            max_memory_mb=self.max_memory.value(),
        )

    def _show(self) -> None:
        request = self.document.request()
        widgets.show_value(self.max_length, request.max_length or 0)
        widgets.show_value(self.max_patterns, request.max_patterns)
        widgets.show_value(self.max_memory, request.max_memory_mb)
        self.empty_gaps.setChecked(request.empty_gaps)
        self.declared.setText(joined_names(self.document.binning().alphabet))
        widgets.choose(self.shuffle, self.document.shuffling().shuffle)
