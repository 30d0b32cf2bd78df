"""A seeded user who does anything at any moment. ONP_ACTIONS=2000 gives the long run."""

import faulthandler
import os
import random

from onp_resources import samples
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QSpinBox

from onp_core import mine
from onp_gui.base import theme
from onp_gui.document import Tab
from onp_gui.panels.symbol_list import SymbolList
from onp_gui.views.findings.card import FindingCard
from tests.gui.driver import Key, Modifier
from tests.support import EXAMPLE

ACTIONS = int(os.environ.get("ONP_ACTIONS", 250))
KEYS = [
    *((key, Modifier.NoModifier) for key in (Key.Key_F3, Key.Key_F4, Key.Key_F5, Key.Key_Escape)),
    *((key, Modifier.NoModifier) for key in (Key.Key_F7, Key.Key_F8, Key.Key_F9)),
    *(
        (key, Modifier.ControlModifier)
        for key in (Key.Key_Z, Key.Key_Y, Key.Key_D, Key.Key_0, Key.Key_Equal, Key.Key_C)
    ),
    *(
        (key, Modifier.ControlModifier)
        for key in (Key.Key_1, Key.Key_2, Key.Key_3, Key.Key_4, Key.Key_5, Key.Key_6, Key.Key_7)
    ),
    *(
        (key, Modifier.AltModifier)
        for key in (Key.Key_1, Key.Key_2, Key.Key_6, Key.Key_7, Key.Key_End)
    ),
]


def test_random_actions(user, write):
    rng, window, document = (
        random.Random(int(os.environ.get("ONP_SEED", 0))),
        user.window,
        user.document,
    )
    project = user.folder / "work.onp"
    files = [
        write(EXAMPLE),
        write("a", "one.txt"),
        write(b"\0", "bad.txt"),
        write("5\n5\n5\n", "flat.csv"),
        project,
        *(sample.path for sample in samples()),
    ]

    def usable(kind):
        return [
            each
            for each in (user.dialog or window).findChildren(kind)
            if each.isVisible() and each.isEnabled()
        ]

    def click_a_button():
        user.will_pick(project)
        rng.choice(usable(QAbstractButton)).click()

    def change_a_number():
        for box in rng.sample(boxes := usable(QSpinBox), min(len(boxes), 1)):
            box.setValue(rng.choice([0, 1, 2, 3, 5, 40]))

    def choose():
        for box in rng.sample(
            boxes := [each for each in usable(QComboBox) if each.count()], min(len(boxes), 1)
        ):
            box.setCurrentIndex(rng.randrange(box.count()))
            box.activated.emit(box.currentIndex())

    def click_a_view():
        views = [
            user.table.viewport(),
            user.table.horizontalHeader().viewport(),
            window.sequence.plot.viewport(),
            window.sequence.in_place.timeline,
            window.sequence.picture,
            window.tabs.picture,
        ]
        view = rng.choice(views)
        point = QPoint(rng.randrange(view.width() + 1), rng.randrange(view.height() + 1))
        if view.isVisible():
            user.bot.mouseClick(view, Qt.MouseButton.LeftButton, pos=point)

    def select_symbols():
        table = window.findChild(SymbolList).table
        for turn in range(rng.choice([1, 2])):
            modifier = Modifier.ControlModifier if turn else Modifier.NoModifier
            point = QPoint(40, rng.randrange(100))
            user.bot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, modifier, point)
        if tools := [each for each in usable(QAbstractButton) if each.parent() is table.parent()]:
            rng.choice(tools).click()

    def use_a_finding():
        document.tab.set(Tab.FINDINGS)
        for card in rng.sample(cards := usable(FindingCard), min(len(cards), 1)):
            user.bot.mouseClick(card, Qt.MouseButton.LeftButton, pos=QPoint(5, 5))
            user.bot.keyClick(
                card, rng.choice([Key.Key_Up, Key.Key_Down, Key.Key_Left, Key.Key_Right])
            )

    def save():
        user.will_pick(project)
        user.bot.keyClick(window, Key.Key_S, Modifier.ControlModifier)

    in_dialog = {click_a_button: 5, choose: 2, change_a_number: 1}
    in_window = {
        lambda: window.open_path(rng.choice(files)): 1,
        lambda: window.open_sample(rng.choice(samples())): 0.7,
        lambda: user.bot.keyClick(window, *rng.choice(KEYS)): 10,
        lambda: document.mining_wanted.emit(): 2,
        lambda: window.mine_panel.slider.setValue(rng.randrange(120, 300)): 2,
        lambda: theme.apply(rng.choice(["light", "dark"])): 0.1,
        save: 1,
        select_symbols: 2,
        use_a_finding: 2,
        click_a_view: 6,
        click_a_button: 5,
        change_a_number: 3,
        choose: 3,
    }
    for _ in range(ACTIONS):
        faulthandler.dump_traceback_later(90, exit=True, file=2)  # a hang, as opposed to a long run
        choices = in_dialog if user.dialog else in_window
        (user.dialog or window).activateWindow()
        QApplication.processEvents()
        rng.choices(list(choices), list(choices.values()))[0]()
        user.bot.wait(rng.choice([0, 0, 1, 5, 40]))
    while user.dialog:
        user.dialog.reject()
    window.tasks.cancel_labelled()
    theme.apply("light")
    window.open_sample(samples()[0])
    user.settle()
    faulthandler.cancel_dump_traceback_later()
    assert list(document.table.result) == list(
        mine(document.database(), (4, 4), samples()[0].minsup)
    )
