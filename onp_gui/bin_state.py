"""The bins that are being edited: those of the data, or of one of its columns."""

from collections.abc import Iterable

from PySide6.QtCore import QObject

from onp_core.base.words import number
from onp_core.model.binning import Binning
from onp_core.model.database import SequenceDatabase
from onp_core.symbols.discretize import as_own_cuts, with_cuts
from onp_gui.base.values import Value


class BinState:
    def __init__(
        self,
        parent: QObject,
        whole: Value[SequenceDatabase | None],
        binning: Value[Binning],
        problem: Value[str],
    ) -> None:
        self._whole, self._binning, self._problem = whole, binning, problem
        self.column = Value(parent, "")
        """Of several series, the one that was chosen last."""

    def database(self) -> SequenceDatabase | None:
        whole = self._whole()
        if whole is None or not whole.binned:
            return whole
        return next(
            (each for each in whole.binned if each.quantity == self.column()), whole.binned[0]
        )

    def _column_name(self) -> str | None:
        own = self.database()
        return None if own is None or own is self._whole() else own.quantity

    def binning(self) -> Binning:
        name, whole = self._column_name(), self._binning()
        return whole if name is None else dict(whole.columns).get(name, Binning())

    def set(self, own: Binning) -> None:
        name = self._column_name()
        self._binning.set(own if name is None else self._binning().with_column(name, own))

    def set_cuts(self, cuts: Iterable[float]) -> None:
        binning, database = self.binning(), self.database()
        if binning.method != "cuts" and database is not None:
            binning = as_own_cuts(binning, database)
        self._problem.set("")
        # A cut that is typed back as it was shown is the same cut, to its last digit.
        exact = {number(cut): cut for cut in binning.cuts}
        edges = {exact.get(number(cut), cut) for cut in cuts}
        self.set(with_cuts(binning, tuple(sorted(edges))))
