"""A control for a declared setting, of whatever kind."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from PySide6.QtWidgets import QDoubleSpinBox, QWidget

from onp_core.base.setting import Kind, Setting
from onp_core.base.words import joined_names, name_list
from onp_gui.widgets.controls import (
    LARGEST,
    check_box,
    choose,
    combo,
    line_edit,
    show_value,
    silenced,
    spin,
)
from onp_gui.widgets.labels import named

Listener = Callable[[], object]


def choices_of(setting: Setting, unset: str = "") -> list[tuple[str, Any]]:
    """For a combo box. `unset` stands for None, where that is the default."""
    choices: list[tuple[str, Any]] = [(text, value) for value, text in setting.choices.items()]
    return [(unset, None), *choices] if setting.default is None else choices


def mark_at_fault(controls: Mapping[str, Iterable[QWidget]], keywords: Iterable[str]) -> None:
    """Tint the controls of the settings with these keywords, and no others."""
    for keyword, widgets in controls.items():
        for widget in widgets:
            if bool(widget.property("at_fault")) != (keyword in keywords):
                widget.setProperty("at_fault", keyword in keywords)
                widget.style().unpolish(widget)
                widget.style().polish(widget)
                widget.update()


class Field:
    widget: QWidget

    def __init__(self, setting: Setting, unset: str) -> None:
        self.setting = setting

    @property
    def caption(self) -> str:
        """What a form writes beside it."""
        return self.setting.label

    def value(self) -> Any:
        """As it would be passed in Python, so before `Setting.value_of`. None if it is unset."""
        raise NotImplementedError

    def show(self, value: Any) -> None:
        raise NotImplementedError

    def on_edit(self, listener: Listener, while_typing: bool = False) -> None:
        raise NotImplementedError


class SwitchField(Field):
    def __init__(self, setting: Setting, unset: str) -> None:
        super().__init__(setting, unset)
        self.widget = self.box = check_box(setting.label, setting.help)

    @property
    def caption(self) -> str:
        return ""

    def value(self) -> bool:
        return self.box.isChecked()

    def show(self, value: Any) -> None:
        self.box.setChecked(bool(value))

    def on_edit(self, listener: Listener, while_typing: bool = False) -> None:
        self.box.clicked.connect(lambda: listener())


class ChoiceField(Field):
    def __init__(self, setting: Setting, unset: str) -> None:
        super().__init__(setting, unset)
        self.widget = self.box = combo(setting.label, setting.help, choices_of(setting, unset))

    def value(self) -> Any:
        return self.box.currentData()

    def show(self, value: Any) -> None:
        choose(self.box, value)

    def on_edit(self, listener: Listener, while_typing: bool = False) -> None:
        self.box.activated.connect(lambda: listener())


class WholeField(Field):
    """Zero stands for None, where that is the default."""

    def __init__(self, setting: Setting, unset: str) -> None:
        super().__init__(setting, unset)
        if setting.default is None:
            self.box = spin(setting.label, setting.help, at_least=unset)
        else:
            self.box = spin(setting.label, setting.help, min(setting.default, 1))
        self.widget = self.box

    def value(self) -> int | None:
        return self.box.value() or (None if self.setting.default is None else 0)

    def show(self, value: Any) -> None:
        show_value(self.box, value or 0)

    def on_edit(self, listener: Listener, while_typing: bool = False) -> None:
        self.box.valueChanged.connect(lambda: listener())


class NumberField(Field):
    """Zero stands for None, where that is the default."""

    def __init__(self, setting: Setting, unset: str) -> None:
        super().__init__(setting, unset)
        self.widget = self.box = named(QDoubleSpinBox(), setting.label, setting.help)
        self.box.setDecimals(4)
        self.box.setRange(0, LARGEST)
        self.box.setKeyboardTracking(False)
        self.box.setSpecialValueText(unset if setting.default is None else "")

    def value(self) -> float | None:
        return self.box.value() or (None if self.setting.default is None else 0.0)

    def show(self, value: Any) -> None:
        if self.box.value() != (value or 0):
            with silenced(self.box):
                self.box.setValue(value or 0)

    def on_edit(self, listener: Listener, while_typing: bool = False) -> None:
        self.box.valueChanged.connect(lambda: listener())


class TextField(Field):
    def __init__(self, setting: Setting, unset: str) -> None:
        super().__init__(setting, unset)
        placeholder = unset if setting.default is None else ""
        self.widget = self.box = line_edit(setting.label, setting.help, placeholder)

    def value(self) -> Any:
        return self.box.text().strip() or None

    def show(self, value: Any) -> None:
        if not (self.box.hasFocus() and self.box.isModified()):
            self.box.setText("" if value is None else str(value))

    def on_edit(self, listener: Listener, while_typing: bool = False) -> None:
        def finish() -> None:
            self.box.setModified(False)
            listener()

        if while_typing:
            self.box.textEdited.connect(lambda: listener())
        else:
            self.box.editingFinished.connect(finish)


class NamesField(TextField):
    def value(self) -> Any:
        return name_list(self.box.text()) or None

    def show(self, value: Any) -> None:
        super().show(joined_names([str(each) for each in value or ()]))


_FIELDS: dict[Kind, type[Field]] = {
    Kind.SWITCH: SwitchField,
    Kind.CHOICE: ChoiceField,
    Kind.WHOLE: WholeField,
    Kind.NUMBER: NumberField,
    Kind.TEXT: TextField,
    Kind.NAMES: NamesField,
    Kind.REPEATED: NamesField,
}


def field_for(setting: Setting, unset: str) -> Field:
    """`unset` is the word for having no value, such as "Detect" or "any"."""
    field = _FIELDS[setting.kind](setting, unset)
    field.show(setting.default)
    return field
