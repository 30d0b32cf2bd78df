"""A control for a declared setting, of whatever kind."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from PySide6.QtCore import SignalInstance
from PySide6.QtWidgets import QDoubleSpinBox, QSpinBox, QWidget

from onp_core.base.setting import Kind, Setting
from onp_core.base.words import joined_names, name_list
from onp_gui.widgets.controls import (
    LARGEST,
    check_box,
    choose,
    combo,
    decimal_spin,
    line_edit,
    show_value,
    spin,
)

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
    _edited: SignalInstance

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
        self._edited.connect(lambda: listener())


class SwitchField(Field):
    def __init__(self, setting: Setting, unset: str) -> None:
        super().__init__(setting, unset)
        self.widget = self.box = check_box(setting.label, setting.help)
        self._edited = self.box.clicked

    @property
    def caption(self) -> str:
        return ""

    def value(self) -> bool:
        return self.box.isChecked()

    def show(self, value: Any) -> None:
        self.box.setChecked(bool(value))


class ChoiceField(Field):
    def __init__(self, setting: Setting, unset: str) -> None:
        super().__init__(setting, unset)
        self.widget = self.box = combo(setting.label, setting.help, choices_of(setting, unset))
        self._edited = self.box.activated

    def value(self) -> Any:
        return self.box.currentData()

    def show(self, value: Any) -> None:
        choose(self.box, value)


class NumberField(Field):
    """Zero stands for None, where that is the default."""

    def __init__(self, setting: Setting, unset: str) -> None:
        super().__init__(setting, unset)
        self.box: QSpinBox | QDoubleSpinBox
        if setting.kind is Kind.NUMBER:
            self.box = decimal_spin(setting.label, setting.help, LARGEST, decimals=4)
        else:
            self.box = spin(setting.label, setting.help, min(setting.default or 0, 1))
        self.box.setSpecialValueText(unset if setting.default is None else "")
        self.widget = self.box
        self._edited = self.box.valueChanged

    def value(self) -> float | None:
        value = self.box.value()
        return None if not value and self.setting.default is None else value

    def show(self, value: Any) -> None:
        show_value(self.box, value or 0)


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
    Kind.WHOLE: NumberField,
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
