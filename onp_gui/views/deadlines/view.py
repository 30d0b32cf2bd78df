"""How long one symbol waits for another, and who misses a deadline."""

from typing import NamedTuple

from onp_core.base.words import percent
from onp_core.export.derived import missed_sheet
from onp_core.model.gaps import LONGEST_SPAN, NO_TIME, UNITS, AnyGap, ClockGap, Gap, shared_unit
from onp_core.model.pattern import Pattern
from onp_core.results.sentence import quoted
from onp_core.rules.deadlines import Bar, Delays, Tally, find_delays, is_deadline, suggest_pair
from onp_gui.base.tasks import Job, Tasks
from onp_gui.base.values import watch
from onp_gui.document import Document
from onp_gui.drawing.canvas import Words
from onp_gui.drawing.chips import symbol_choices
from onp_gui.views.deadlines.histogram import DelayBars, DelayHistogram
from onp_gui.views.lazy_view import LazyView
from onp_gui.widgets.controls import button, choose, combo, fill, show_value, spin
from onp_gui.widgets.labels import ShortLabel
from onp_gui.widgets.layouts import column, row

_STEPS = ""


class _Study(NamedTuple):
    delays: Delays
    deadline: AnyGap
    bars: list[Bar]
    tally: Tally

    @property
    def pattern(self) -> Pattern:
        return self.delays.pattern(self.deadline)


def _verdict(tally: Tally) -> str:
    decided = tally.on_time + tally.missed
    share = f" ({percent(tally.missed / decided)})" if decided else ""
    text = f"{tally.missed:,} of {decided:,}{share} missed the deadline"
    text += f": {tally.late:,} late, {tally.never:,} never." if tally.missed else "."
    return f"{text} {tally.may_still_come:,} more may still come." if tally.may_still_come else text


class DeadlinesView(LazyView):
    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        # Each is suggested for as long as the user has not chosen it.
        self._pair: tuple[str, str] | None = None
        self._deadline: AnyGap | None = None
        self._study: _Study | None = None
        self._selects_next_study = False
        self.first = combo("From", "What starts the clock.", width=12)
        self.second = combo("To", "What should follow it.", width=12)
        self.limit = spin("Deadline", "The longest delay that is still in time.", 1)
        self.unit = combo("Deadline unit", "What the deadline is measured in.", width=3)
        self.verdict = ShortLabel("heading")
        self.show_missed = button(
            "Show these cases", self._select, "Step through them in the pane below."
        )
        self.export = button("Export them…", self._export, "A row for each, with its delay.")
        self.picture = DelayHistogram()
        question = row(
            "From", (self.first, 5), "to", (self.second, 5), "within", (self.limit, 1), self.unit
        )
        answer = row((self.verdict, 1), self.show_missed, self.export)
        self.setLayout(column(question, answer, (self.picture, 1), margin=6, spacing=4))
        for box in (self.first, self.second):
            box.activated.connect(self._edit_pair)
        self.limit.valueChanged.connect(self._edit_deadline)
        self.unit.activated.connect(self._edit_deadline)
        self.picture.moved.connect(self._set_deadline)
        watch(self._start_over, document.database)
        watch(self._follow_selection, document.selection)
        watch(self._show_buttons, document.selection, document.shows_exceptions)

    def _start_over(self) -> None:
        database = self.document.database()
        self._pair = self._deadline = self._study = None
        self._selects_next_study = False
        for box in (self.first, self.second):
            fill(box, symbol_choices(database) if database else ())
        in_time = database is not None and database.has_timed_events
        fill(self.unit, [(unit, unit) for unit in UNITS] if in_time else [("steps", _STEPS)])
        self.verdict.setText("")
        self.picture.show_picture(Words("Measuring the delays…"))
        self._show_buttons()
        self.invalidate()

    def _follow_selection(self) -> None:
        """A deadline that was asked about, starred or saved is the one shown here."""
        database = self.document.database()
        pattern = self.document.selection()
        if database is None or pattern is None:
            return
        if not is_deadline(database, pattern):
            pair = (pattern.symbols[0], str(pattern.after))
            if pattern.after and pattern == self.document.finding_pattern() and pair != self._pair:
                self._pair, self._deadline = pair, None  # a step that never came: how long it takes
                self.invalidate()
            return
        if self._study is None or pattern != self._study.pattern:
            self._pair = (pattern.symbols[0], str(pattern.after))
            self._deadline = pattern.gap
            self.invalidate()

    def _edit_pair(self) -> None:
        self._pair = (self.first.currentData(), self.second.currentData())
        self._selects_next_study = True
        self.invalidate()

    def _typed_deadline(self) -> AnyGap:
        unit = self.unit.currentData()
        if unit == _STEPS:
            return Gap(0, self.limit.value() - 1)
        count = min(self.limit.value(), LONGEST_SPAN // UNITS[unit])
        return ClockGap(NO_TIME, count * UNITS[unit], ("", unit))

    def _edit_deadline(self) -> None:
        self._set_deadline(self._typed_deadline())

    def _set_deadline(self, deadline: AnyGap) -> None:
        self._deadline = deadline
        self._selects_next_study = True
        self.invalidate()

    def refresh(self) -> None:
        database = self.document.database()
        pair = self._pair
        chosen = self._deadline
        known = self._study.delays if self._study else None
        if database is None or not database.size:
            return

        def work(job: Job) -> _Study:
            delays = known
            if delays is None or (delays.first, delays.second) != pair:
                delays = find_delays(database, *(pair or suggest_pair(database, job)))
            deadline = chosen or delays.usual_deadline()
            return _Study(delays, deadline, delays.bars(deadline), delays.tally(deadline))

        self.compute(work, self._show, label="Measuring delays")

    def _show(self, study: _Study) -> None:
        self._study = study
        delays = study.delays
        self._pair = (delays.first, delays.second)
        for box, symbol in zip((self.first, self.second), self._pair, strict=True):
            if box.findData(symbol) < 0:  # too rare to be listed
                box.addItem(symbol, symbol)
            choose(box, symbol)
        self._show_deadline(study.deadline)
        self.verdict.setText(_verdict(study.tally))
        if len(delays.places):
            self.picture.show_picture(
                DelayBars(delays.database, study.bars, study.deadline, study.tally)
            )
        else:
            never = f"{quoted(delays.database, delays.first)} never occurs. Choose another start."
            self.picture.show_picture(Words(never))
        if self._selects_next_study or self.document.selection() is None:
            self._select()
        self._show_buttons()

    def _show_deadline(self, deadline: AnyGap) -> None:
        if deadline == self._typed_deadline():
            return
        if isinstance(deadline, ClockGap):
            unit = shared_unit(deadline)
            choose(self.unit, unit)
            show_value(self.limit, (deadline.high or NO_TIME) // UNITS[unit])
        else:
            show_value(self.limit, (deadline.high or 0) + 1)

    def _show_buttons(self) -> None:
        study = self._study
        document = self.document
        is_shown = (
            study and document.selection() == study.pattern and not document.shows_exceptions()
        )
        self.show_missed.setEnabled(study is not None and not is_shown)
        self.export.setEnabled(study is not None and study.tally.missed > 0)

    def _select(self) -> None:
        self._selects_next_study = False
        if self._study is not None:
            self.document.shows_exceptions.set(False)
            self.document.selection.set(self._study.pattern)

    def _export(self) -> None:
        if study := self._study:
            self.document.export_wanted.emit(
                "missed deadlines", lambda job: missed_sheet(study.delays, study.deadline)
            )
