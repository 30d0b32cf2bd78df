"""Writing or changing one rule, with its count at once."""

from dataclasses import replace

from PySide6.QtCore import Signal

from onp_core.base.errors import InputError
from onp_core.base.words import percent
from onp_core.export.derived import missed_sheet
from onp_core.export.tables import occurrence_sheet
from onp_core.model.gaps import AnyGap
from onp_core.model.pattern import Pattern
from onp_core.rules.deadlines import Tally
from onp_core.rules.expectation import expectation, expected_by
from onp_core.rules.named import NamedRule
from onp_core.rules.rule import Rule
from onp_core.rules.study import Study, study_of, suggested_rule
from onp_core.rules.tolerance import read_share, share_text
from onp_gui.base.problems import refusal_to
from onp_gui.base.tasks import Job, Tasks
from onp_gui.document import Document
from onp_gui.drawing.canvas import Words
from onp_gui.views.lazy_view import LazyView
from onp_gui.views.rules.histogram import DelayBars, DelayHistogram
from onp_gui.views.rules.step_boxes import StepBoxes
from onp_gui.widgets.controls import button, commit_typing, line_edit
from onp_gui.widgets.labels import ShortLabel
from onp_gui.widgets.layouts import column, row
from onp_gui.widgets.notice import Notice


def _verdict(tally: Tally) -> str:
    decided = tally.on_time + tally.missed
    share = f" ({percent(tally.missed / decided)})" if decided else ""
    text = f"{tally.missed:,} of {decided:,}{share} missed the deadline"
    text += f": {tally.late:,} late, {tally.never:,} never." if tally.missed else "."
    return f"{text} {tally.may_still_come:,} more may still come." if tally.may_still_come else text


class RuleForm(LazyView):
    finished = Signal(object)
    """With the rule as it now stands in the list, if it does."""

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__(document, tasks)
        self._original: Rule | None = None
        """That of the rule which is edited."""
        self._rule: Rule | None = None
        """None until one has been suggested."""
        self._study: Study | None = None
        self._is_valid = True
        """Whether the boxes say a rule at all."""
        self._is_changed = False
        self._saves_when_counted = False
        self.steps = StepBoxes()
        self.pattern = line_edit("Rule as a pattern", "It occurs where the rule is broken.")
        self.name = line_edit("Rule name", "What tables and reports call it.", "Name")
        self.note = line_edit("Rule note", "Saved with the rule.", "Why it matters…")
        self.tolerate = line_edit("Tolerate", "The share that may be broken.", "0%")
        self.tolerate.setFixedWidth(64)
        self.verdict = ShortLabel("heading")
        self.export = button("Export them…", self._export, "A row for each miss.")
        cancel = button("Cancel", lambda: self.finished.emit(self._listed), "Back to the list.")
        self.save = button("Save rule", self._save, "Keep it in the list.", "primary")
        self.problem = Notice()
        self.picture = DelayHistogram()
        self.setLayout(
            column(
                self.steps,
                self.pattern,
                row(self.steps.cases, "Tolerate", self.tolerate, (self.name, 1), (self.note, 1)),
                self.problem,
                row((self.verdict, 1), self.export, cancel, self.save),
                (self.picture, 1),
                spacing=4,
            )
        )
        self.steps.edited.connect(self._read_steps)
        self.picture.moved.connect(self._read_steps)
        self.pattern.editingFinished.connect(self._read_pattern)
        self.tolerate.textEdited.connect(lambda: self.problem.say("") if self._is_valid else None)
        for box in (self.name, self.note, self.tolerate):
            box.returnPressed.connect(self._save)
        document.database.changed.connect(self._follow_symbols)

    @property
    def _listed(self) -> NamedRule | None:
        return next((each for each in self.document.stars() if each.rule == self._original), None)

    def _follow_symbols(self) -> None:
        database = self.document.database()
        if database is None or self.isHidden():
            return
        rule = self._study.result.checked.rule if self._study else self._rule
        self._original = self._original and self._original.followed(database)
        self._rule = rule and (rule.applied_to(database) or rule)
        self._show_rule()
        self.invalidate()

    def start(self, star: NamedRule | None) -> None:
        database, rule = self.document.database(), star.rule if star else None
        self._original, self._study = rule, None
        self._rule = (rule.applied_to(database) if rule and database else None) or rule
        self._is_valid, self._is_changed, self._saves_when_counted = True, star is None, False
        self.name.setText(star.name if star else "")
        self.note.setText(star.note if star else "")
        self.tolerate.setText(share_text(star.tolerate) if star and star.tolerate else "")
        self.problem.say("")
        self.verdict.setText("")
        self.picture.show_picture(Words("Counting…"))
        self._show_rule()
        self.invalidate()

    def _show_rule(self) -> None:
        rule, database = self._rule, self.document.database()
        expected = rule and expected_by(rule)
        has_steps = rule is None or expected is not None
        for each in (self.steps, self.steps.cases):
            each.setVisible(has_steps)
            each.setEnabled(rule is not None)
        self.pattern.setVisible(not has_steps)
        self.setFocusProxy(self.steps if has_steps else self.pattern)
        if rule is not None and expected and database is not None:
            self.steps.offer(database, expected, rule.pattern)
        elif rule is not None:
            self.pattern.setText(str(rule.pattern))

    def _read_steps(self, deadline: AnyGap | None = None) -> None:
        with refusal_to(self._refuse_the_boxes):
            self._change_to(Rule(self.steps.pattern(deadline)))

    def _read_pattern(self) -> None:
        """Usual levels belong to the pattern that they were learned for."""
        rule, database = self._rule, self.document.database()
        if rule is None or database is None or not self.pattern.isModified():
            return
        self.pattern.setModified(False)
        with refusal_to(self._refuse_the_boxes):
            pattern = Pattern.parse(self.pattern.text(), {*database.alphabet, *rule.mentions})
            is_same = pattern == rule.pattern
            self._change_to(rule if is_same else Rule(pattern, rule.empty_gaps, rule.strong))

    def _change_to(self, rule: Rule) -> None:
        self._rule, self._is_valid, self._is_changed = rule, True, True
        self.problem.say("")
        self._show_rule()
        self.invalidate()

    def _refuse_the_boxes(self, message: str) -> None:
        self.tasks.drop(type(self).__name__)
        self._is_valid = False
        self._refuse(message)

    def _refuse(self, message: str) -> None:
        self._saves_when_counted = False
        self.problem.say(message)
        self.verdict.setText("")
        self.export.setEnabled(False)
        self.picture.show_picture(Words(""))

    def refresh(self) -> None:
        database, rule, selected = self.document.database(), self._rule, self.document.selection()
        self._study = None
        if database is None or not database.size:
            return

        def work(job: Job) -> Study:
            return study_of(rule or suggested_rule(database, selected, job), database)

        self.compute(work, self._show, self._refuse, "Counting the rule")

    def _show(self, study: Study) -> None:
        self._study, (result, timing) = study, study
        rule = result.checked.rule
        if self._rule is None:
            self._rule = rule
            self._show_rule()
            self.setFocus()
        if timing is None:
            self.verdict.setText(result.figures)
            self.picture.show_picture(Words(" ".join([f"{expectation(rule)}.", *result.notes])))
        else:
            self.verdict.setText(_verdict(timing.tally))
            database = timing.delays.database
            self.picture.show_picture(
                DelayBars(database, timing.bars, rule.pattern.gap, timing.tally)
            )
        self.export.setEnabled(result.broken > 0)
        self.document.show_result(rule, result.checked)
        if self._saves_when_counted:
            self._save()

    def _export(self) -> None:
        if self._study is None:
            return
        checked, timing = self._study.result.checked, self._study.timing
        self.document.export_wanted.emit(
            "misses",
            lambda job: (
                missed_sheet(timing.delays, checked) if timing else occurrence_sheet(checked.misses)
            ),
        )

    def _save(self) -> None:
        commit_typing()
        self._read_pattern()
        listed, study = self._listed, self._study
        if not self._is_valid:
            return
        if listed is not None and not self._is_changed:
            rule = listed.rule
        elif study is not None:
            rule = study.result.checked.rule
        else:
            self._saves_when_counted = self.tasks.running(type(self).__name__)
            return
        self._saves_when_counted = False
        with refusal_to(self.problem.say):
            star, stars = self._named(rule, listed), self.document.stars()
            if twin := next((each for each in stars if each.rule == rule and each != listed), None):
                raise InputError(f"The list has this rule already: {twin}.")
            if listed is None:
                self.document.stars.set((*stars, star))
            else:
                self.document.replace_star(listed, star)
            self.finished.emit(star)

    def _named(self, rule: Rule, listed: NamedRule | None) -> NamedRule:
        typed, old = self.tolerate.text().strip().replace(",", "."), listed or NamedRule(rule)
        share = read_share(typed + "%" * typed[-1:].isdecimal())
        return replace(
            old,
            rule=rule,
            name=self.name.text().strip(),
            note=self.note.text() if self.note.isModified() else old.note,  # it may have lines
            tolerate=share,
            allow_chance=old.allow_chance and share == old.tolerate,  # a typed one means just that
        )
