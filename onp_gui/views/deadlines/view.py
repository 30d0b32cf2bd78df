"""How long one symbol waits for another, and who misses a deadline."""

from typing import NamedTuple

from onp_core.base.words import percent
from onp_core.export.derived import missed_sheet
from onp_core.mining.matching import Matcher
from onp_core.model.gaps import LONGEST_SPAN, NO_TIME, UNITS, AnyGap, ClockGap, Gap, shared_unit
from onp_core.model.scheduled import Scheduled
from onp_core.results.sentence import quoted
from onp_core.rules.check import Checked
from onp_core.rules.deadlines import Bar, Delays, Tally, is_deadline, suggest_pair
from onp_core.rules.rule import Rule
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
    checked: Checked
    bars: list[Bar]
    tally: Tally

    @property
    def deadline(self) -> AnyGap:
        return self.checked.rule.pattern.gap


def _pair_of(rule: Rule) -> tuple[str, str]:
    return rule.pattern.symbols[0], rule.pattern.negated[0]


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
        self._passed: set[tuple[str, str] | None] = set()
        """Pairs that were chosen and given no deadline of their own. Only the latest is saved."""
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
        for signal in (self.limit.valueChanged, self.unit.activated):
            signal.connect(lambda: self._set_deadline(self._typed_deadline()))
        self.picture.moved.connect(self._set_deadline)
        watch(self._start_over, document.database)
        watch(self._follow_saved, document.deadlines, document.database)
        watch(self._follow_selection, document.selection)
        watch(self._show_buttons, document.selection, document.shows_exceptions)

    def _start_over(self) -> None:
        database = self.document.database()
        self._pair = self._deadline = self._study = None
        self._passed.clear()
        self._selects_next_study = False
        for box in (self.first, self.second):
            fill(box, symbol_choices(database) if database else ())
        in_time = database is not None and database.has_timed_events
        fill(self.unit, [(unit, unit) for unit in UNITS] if in_time else [("steps", _STEPS)])
        self.verdict.setText("")
        self.picture.show_picture(Words("Measuring the delays…"))
        self._show_buttons()
        self.invalidate()

    def _saved(self) -> dict[tuple[str, str], AnyGap]:
        """The deadlines that were set and still apply, the latest last."""
        database = self.document.database()
        if database is None:
            return {}
        rules = filter(None, (each.applied_to(database) for each in self.document.deadlines()))
        return {_pair_of(each): each.pattern.gap for each in rules if is_deadline(database, each)}

    def _turn_to(self, pair: tuple[str, str], deadline: AnyGap | None) -> None:
        if (pair, deadline) != (self._pair, self._deadline):
            self._pair, self._deadline = pair, deadline
            self.invalidate()

    def _follow_saved(self) -> None:
        if saved := self._saved():
            self._turn_to(*saved.popitem())

    def _follow_selection(self) -> None:
        """A deadline that is asked about is shown here. A finding's is, until one has been set."""
        document = self.document
        database, rule, study = document.database(), document.selection(), self._study
        if database is None or rule is None or (study and rule == study.checked.rule):
            return
        if isinstance(rule.pattern, Scheduled):
            return
        is_finding = document.is_selection_fixed() and document.selected_finding is not None
        if is_finding and self._saved():
            return
        if is_deadline(database, rule):
            self._turn_to(_pair_of(rule), rule.pattern.gap)
            if not document.is_selection_fixed() and _pair_of(rule) not in self._saved():
                self._save(rule)
        elif is_finding and rule.pattern.after:  # a step that never came: how long does it take?
            self._turn_to(_pair_of(rule), None)

    def _save(self, rule: Rule) -> None:
        replaced = {_pair_of(rule), *self._passed}
        others = (each for each in self.document.deadlines() if _pair_of(each) not in replaced)
        self.document.deadlines.set((*others, rule))

    def _edit_pair(self) -> None:
        self._pair = (self.first.currentData(), self.second.currentData())
        if (saved := self._saved().get(self._pair)) is None:
            self._passed.add(self._pair)
        else:
            self._deadline = saved
        self._selects_next_study = True
        self.invalidate()

    def _typed_deadline(self) -> AnyGap:
        unit = self.unit.currentData()
        if unit == _STEPS:
            return Gap(0, self.limit.value() - 1)
        count = min(self.limit.value(), LONGEST_SPAN // UNITS[unit])
        return ClockGap(NO_TIME, count * UNITS[unit], ("", unit))

    def _set_deadline(self, deadline: AnyGap) -> None:
        self._deadline = deadline
        self._passed.discard(self._pair)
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
                matcher = Matcher(database)
                delays = Delays(matcher, *(pair or suggest_pair(matcher, job)))
            deadline = chosen or delays.usual_deadline()
            checked = delays.checked(deadline)
            return _Study(delays, checked, delays.bars(deadline), delays.tally(checked))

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
        if self._selects_next_study:
            self._save(study.checked.rule)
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
            study and document.selection() == study.checked.rule and not document.shows_exceptions()
        )
        self.show_missed.setEnabled(study is not None and not is_shown)
        self.export.setEnabled(study is not None and study.tally.missed > 0)

    def _select(self) -> None:
        self._selects_next_study = False
        if self._study is not None:
            self.document.shows_exceptions.set(False)
            self.document.choose(self._study.checked.rule, is_fixed=False)

    def _export(self) -> None:
        if study := self._study:
            self.document.export_wanted.emit(
                "missed deadlines", lambda job: missed_sheet(study.delays, study.checked)
            )
