"""Step 3: gap, minsup and the Mine button."""

import math

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDoubleSpinBox, QRadioButton, QSizePolicy, QSlider, QWidget

from onp_core.api.catalogue import SETTINGS
from onp_core.mining.request import STARTING_TOP
from onp_core.model.gaps import is_reversed, read_gap
from onp_core.results.sentence import gap_words
from onp_gui.base.problems import settings_at_fault
from onp_gui.base.tasks import Tasks
from onp_gui.base.values import watch
from onp_gui.dialogs.gap_help import GapHelpDialog
from onp_gui.document import Document
from onp_gui.panels.more_settings import MoreSettings
from onp_gui.widgets.controls import (
    LARGEST,
    button,
    check_box,
    choose,
    combo,
    show_value,
    silenced,
    spin,
)
from onp_gui.widgets.fields import mark_at_fault
from onp_gui.widgets.gap_box import GapBox
from onp_gui.widgets.labels import ShortLabel, label, named
from onp_gui.widgets.layouts import Card, Fold, column, row
from onp_gui.widgets.notice import Notice
from onp_gui.widgets.prompts import open_dialog

_SLIDER_STEPS = 300


class MinePanel(Card):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self.document = document
        self.tasks = tasks
        top = SETTINGS["top"]
        minsup = SETTINGS["minsup"]
        self.gap = GapBox()
        self.gap_words = ShortLabel("faint")
        self.gap_words.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.by_top = named(
            QRadioButton("About"), "By number of patterns", "Let the program choose the support."
        )
        self.top = spin(top.label, top.help, 1)
        self.top.setValue(STARTING_TOP)
        self.top.setSuffix(" patterns")
        self.by_minsup = named(
            QRadioButton(minsup.label), "By support", "Set the support yourself."
        )
        self.minsup = named(QDoubleSpinBox(), "Minimum support", minsup.help)
        self.minsup.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.unit = combo(
            "Support unit", "A count, or a share of all symbols.", [("times", ""), ("%", "%")], 3
        )
        self.slider = named(
            QSlider(Qt.Orientation.Horizontal),
            "Support slider",
            "Left for more patterns, right for fewer.",
        )
        self.slider.setMaximum(_SLIDER_STEPS)
        self.minsup.setKeyboardTracking(False)
        self.live = check_box("Live", "Mine again by itself on a change, while mining is quick.")
        self.mine = button(
            "Mine", document.mining_wanted.emit, "Find the patterns (Ctrl+Enter)", "primary"
        )
        self.more_settings = MoreSettings(document)
        self.more = Fold("More settings", column(self.more_settings))
        self.more.add_beside(
            button("Gap help…", self.help_with_gap, "See how many patterns each setting gives.")
        )
        self.setLayout(
            column(
                row(label("3  Mine", "heading"), (self.gap_words, 1)),
                self.gap,
                row(self.by_top, (self.top, 1)),
                row(self.by_minsup, (self.minsup, 1), self.unit),
                self.slider,
                Notice(shows=document.mining_problem),
                row((self.mine, 1), self.live),
                self.more,
                margin=8,
                spacing=4,
            )
        )
        self._connect()
        watch(self._point_out_fault, document.mining_problem)
        watch(self._show, document.request, document.database, document.is_live)
        watch(self._show_threshold, document.request, document.database, document.mined)

    def _point_out_fault(self) -> None:
        keywords = settings_at_fault(self.document.mining_problem())
        on_the_panel: dict[str, list[QWidget]] = {
            "gap": [self.gap.low, self.gap.high],
            "minsup": [self.minsup],
            "top": [self.top],
        }
        mark_at_fault(on_the_panel | self.more_settings.controls, keywords)
        if self.more_settings.controls.keys() & keywords:
            self.more.set_open(True)

    def _connect(self) -> None:
        self.gap.edited.connect(lambda: self.document.request.update(gap=self.gap.gap()))
        for signal in (self.by_top.clicked, self.top.valueChanged):
            signal.connect(lambda: self.document.request.update(top=self.top.value(), minsup=None))
        for signal in (
            self.by_minsup.clicked,
            self.minsup.valueChanged,
            self.minsup.lineEdit().returnPressed,
        ):
            signal.connect(self._edit_minsup)
        self.unit.activated.connect(lambda: self._set_count(self._count or self._first_count))
        self.slider.valueChanged.connect(
            lambda step: self._set_count(round(self._most ** (step / _SLIDER_STEPS)))
        )
        self.slider.sliderPressed.connect(lambda: setattr(self.document, "drag", object()))
        self.slider.sliderReleased.connect(lambda: setattr(self.document, "drag", None))
        self.live.clicked.connect(lambda: self.document.is_live.set(self.live.isChecked()))

    def help_with_gap(self) -> None:
        if database := self.document.database():
            open_dialog(GapHelpDialog(self.window(), self.document, self.tasks, database))

    def _edit_minsup(self) -> None:
        value = self.minsup.value() or self._first_count
        self.document.request.update(
            top=None, minsup=f"{value:.4f}%" if self.unit.currentData() else int(value)
        )

    @property
    def _size(self) -> int:
        database = self.document.database()
        return database.size if database else 1

    @property
    def _most(self) -> int:
        database = self.document.database()
        return max(int(database.counts.max()), 2) if database else 2

    @property
    def _first_count(self) -> int:
        """Where the support starts if the user takes it over before anything was mined."""
        return max(self._most // 10, 1)

    def _set_count(self, count: int) -> None:
        share = min(max(math.floor(1e6 * count / self._size) / 1e4, 0.0001), 100)
        self.document.request.update(
            top=None, minsup=f"{share:.4f}%" if self.unit.currentData() else count
        )

    def _show(self) -> None:
        request = self.document.request()
        database = self.document.database()
        gap = read_gap(request.gap)
        self.gap.show_gap(gap, database is not None and database.instants is not None)
        if self.more_settings.is_at_work:
            self.more.set_open(True)  # a setting at work is never out of sight
        self.live.setChecked(self.document.is_live())
        self.gap_words.setText(
            f"{gap_words(database, gap)} between" if database and not is_reversed(gap) else ""
        )

    def _show_threshold(self) -> None:
        request = self.document.request()
        table = self.document.table
        is_share = isinstance(request.minsup, str)
        if request.minsup is not None:
            self._count = request.count_for(self._size)
        else:  # show what was chosen
            self._count = table.result.settings.minsup if table is not None else 0
        (self.by_top if request.minsup is None else self.by_minsup).setChecked(True)
        choose(self.unit, "%" if is_share else "")
        with silenced(self.top, self.minsup, self.slider):
            show_value(
                self.top, request.top or (self.top.value() if request.minsup else STARTING_TOP)
            )
            self._show_minsup(
                float(str(request.minsup).rstrip("% ")) if is_share else self._count, is_share
            )
            if (
                not self.slider.isSliderDown()
                and round(self._most ** (self.slider.value() / _SLIDER_STEPS)) != self._count
            ):
                self.slider.setValue(
                    round(_SLIDER_STEPS * math.log(max(self._count, 1), self._most))
                )

    def _show_minsup(self, value: float, is_share: bool) -> None:
        decimals = 4 if is_share else 0
        # Setting it again would wipe what the user is typing.
        if (value, decimals) != (self.minsup.value(), self.minsup.decimals()):
            self.minsup.setDecimals(decimals)
            self.minsup.setRange(*((0.0001, 100) if is_share else (min(value, 1), LARGEST)))
            self.minsup.setSingleStep(0.1 if is_share else 1)
            self.minsup.setSpecialValueText("" if value else "auto")
            self.minsup.setValue(value)
