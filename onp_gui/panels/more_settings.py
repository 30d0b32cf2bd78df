"""The mining settings that few people need. Each one declared in `Request` gets a row."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from onp_core.api.catalogue import SETTINGS
from onp_core.base.setting import settings_of
from onp_core.mining.request import Request
from onp_gui.base.problems import refusal_to
from onp_gui.base.values import Value, watch
from onp_gui.dialogs.roles import RolesDialog
from onp_gui.document import Document
from onp_gui.widgets.controls import button
from onp_gui.widgets.fields import Field, NumberField, TextField, field_for
from onp_gui.widgets.layouts import column, form
from onp_gui.widgets.prompts import open_dialog

_ON_THE_PANEL = ("gap", "minsup", "top")
_ROLES = ("weak", "strong", "negatable")
_SAFETY_LIMITS = ("max_patterns", "max_memory_mb", "time_limit")


class MoreSettings(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._declared = [each for each in settings_of(Request) if each.name not in _ON_THE_PANEL]
        self._owners: dict[Field, Value[Any]] = {
            field_for(each, "any"): document.request
            for each in self._declared
            if each.name not in _ROLES
        }
        self._owners[field_for(SETTINGS["alphabet"], "")] = document.binning
        self._owners[field_for(SETTINGS["shuffle"], "")] = document.shuffling
        fields = {field.setting.keyword: field for field in self._owners}
        for keyword, unit in (("max_memory_mb", " MB"), ("time_limit", " s")):
            if isinstance(limit := fields[keyword], NumberField):
                limit.box.setSuffix(unit)
        if isinstance(alphabet := fields["alphabet"], TextField):
            alphabet.box.setPlaceholderText("x, y")
        roles = button("Roles and weights…", self.edit_roles, "Say which symbols matter, and how.")
        self.controls: dict[str, list[QWidget]] = {name: [roles] for name in _ROLES}
        self.controls |= {keyword: [field.widget] for keyword, field in fields.items()}
        captioned = [(field.caption, field.widget) for field in fields.values() if field.caption]
        switches = [field.widget for field in fields.values() if not field.caption]
        self.setLayout(column(roles, form(*captioned), *switches, spacing=4))
        for field in fields.values():
            field.on_edit(partial(self._edit, field))
        watch(self._show, document.request, document.binning, document.shuffling)

    @property
    def is_at_work(self) -> bool:
        """Whether one of these settings changes which patterns there are."""
        request = self.document.request()
        return any(
            getattr(request, each.name) != each.default
            for each in self._declared
            if each.name not in _SAFETY_LIMITS
        )

    def edit_roles(self) -> None:
        if database := self.document.database():
            open_dialog(RolesDialog(self.window(), self.document, database))

    def _edit(self, field: Field) -> None:
        setting = field.setting
        given = field.value()
        with refusal_to(self.document.mining_problem.set):
            value = setting.default if given is None else setting.value_of(given)
            self._owners[field].update(**{setting.name: value})

    def _show(self) -> None:
        for field, owner in self._owners.items():
            field.show(getattr(owner(), field.setting.name))
