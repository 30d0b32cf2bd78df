"""Rules, checked on data: whether each holds, and what the reader should know besides."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import overload

from onp_core.base.control import UNWATCHED, Control
from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.words import counted, joined, listed
from onp_core.mining.matching import Matcher, Occurrences
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import Gap
from onp_core.model.overview import stray_notes
from onp_core.model.pattern import Pattern, names_in
from onp_core.model.scheduled import Known, Routine, Scheduled
from onp_core.model.sequences import as_read
from onp_core.rules.check import Checked, check
from onp_core.rules.fitting import fitted, prepared_for, wanted_values
from onp_core.rules.known import Strangers
from onp_core.rules.named import NamedRule
from onp_core.rules.series.days import group_name
from onp_core.rules.series.fixing import lacks_levels
from onp_core.rules.tolerance import tolerated
from onp_core.rules.usual import Level, Response

BROKEN, TOLERATED, KEPT = "broken", "tolerated", "kept"
UNDECIDED, NO_OCCASIONS = "undecided", "no occasions"
_LEAST_CASES = 30  # fewer sequences are long runs, whose misses come one by one
_MOST_COMPARED = 2_000  # symbols, for the nearest spelling
_ENDS_TOO_SOON = (
    "A limit in steps leaves a case that ends sooner undecided. To count it as a miss, give a time "
    'such as "7d", or no limit.'
)


@dataclass(frozen=True, eq=False)
class RuleResult:
    """How one rule fared on some data.

    Attributes:
        rule: The `NamedRule`.
        broken: On how many occasions it was broken.
        out_of: How many occasions were decided.
        undecided: How many more cannot be told yet, as when a deadline lies beyond the data.
        tolerated: How many may be broken.
        status: "broken" if more are, "tolerated" if some are, and "kept" if none is. With nothing
            decided it is "undecided", or "no occasions" if there are none at all.
        misses: The `Occurrences` at which it was broken.
        notes: What may explain the count, such as a symbol that is nowhere in the data.

    Example:
        >>> rules = onp_core.learn(onp_core.load([["order", "pay"]] * 50))
        >>> result = onp_core.check(onp_core.load([["order"], ["order", "pay"]]), rules)[1]
        >>> result.broken, result.out_of, result.status
        (1, 2, 'broken')
    """

    rule: NamedRule
    checked: Checked = field(repr=False)
    notes: tuple[str, ...] = ()

    @property
    def broken(self) -> int:
        return self.checked.broken

    @property
    def out_of(self) -> int:
        """A pattern with nothing absent could have occurred at each place of its first symbol."""
        database, pattern = self.checked.database, self.checked.rule.pattern
        if pattern.negations:
            return self.checked.out_of
        return int(database.counts[database.codes_of(pattern.symbols[0])].sum())

    @property
    def undecided(self) -> int:
        return self.checked.undecided

    @property
    def misses(self) -> Occurrences:
        return self.checked.misses

    @property
    def tolerated(self) -> int:
        come_by_case = self.broken and len(self.misses.database) >= _LEAST_CASES
        together = self.broken / len(self.misses.by_sequence[0]) if come_by_case else 1
        weight = self.checked.weight
        occasions = self.out_of - self.broken + weight
        most = tolerated(self.rule.tolerate, occasions, self.rule.allow_chance, together)
        return most * self.broken // weight if weight else most

    @property
    def status(self) -> str:
        if not self.out_of:
            return UNDECIDED if self.undecided else NO_OCCASIONS
        return BROKEN if self.broken > self.tolerated else TOLERATED if self.broken else KEPT

    @property
    def figures(self) -> str:
        """Such as "Broken on 12 of 300 occasions; its tolerance allows 3."."""
        if not self.out_of:
            waiting = f"Nothing is decided yet, on {counted(self.undecided, 'occasion')}."
            return waiting if self.undecided else "The data has no occasion for it."
        occasions = counted(self.out_of, "occasion")
        text = (
            f"Broken on {self.broken:,} of {occasions}" if self.broken else f"Kept on {occasions}"
        )
        if self.broken and self.rule.tolerate:
            text += f"; its tolerance allows {f'{self.tolerated:,}' if self.tolerated else 'none'}"
            text += " of that length" * (self.checked.weight > self.broken)
        return text + (f". {self.undecided:,} more undecided." if self.undecided else ".")


def summary_of(results: Sequence[RuleResult], uncounted: int = 0) -> str:
    """Such as "5 rules: 1 broken, 3 kept and 1 with no occasions."."""
    counts = Counter(each.status for each in results)
    parts = [
        f"{counts[status]:,} {'with ' * (status == NO_OCCASIONS)}{status}"
        for status in (BROKEN, TOLERATED, KEPT, UNDECIDED, NO_OCCASIONS)
        if counts[status]
    ]
    parts += [f"{uncounted:,} that {'does' if uncounted == 1 else 'do'} not apply"] * bool(
        uncounted
    )
    text = f"{counted(len(results) + uncounted, 'rule')}: {joined(parts)}."
    return text if any(each.out_of for each in results) else f"{text} Nothing could be judged."


@dataclass(frozen=True, eq=False, repr=False)
class ResultList(Sequence[RuleResult]):
    """The public `RuleResults`, without its tables."""

    database: SequenceDatabase
    items: tuple[RuleResult, ...]

    @property
    def is_broken(self) -> bool:
        return any(each.status == BROKEN for each in self.items)

    @property
    def notes(self) -> tuple[str, ...]:
        own = (note for each in self.items for note in each.notes)
        unlearned = (
            f"{quote_for_message(each.rule, 80)} has no levels: the data was compared with itself."
            for each in self.items
            if lacks_levels(each.checked.rule)
        )
        strays = (f"{note}." for note in stray_notes(self.database))
        return (*dict.fromkeys(own), *unlearned, *strays)

    def __len__(self) -> int:
        return len(self.items)

    @overload
    def __getitem__(self, index: int) -> RuleResult: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[RuleResult]: ...
    def __getitem__(self, index: int | slice) -> RuleResult | Sequence[RuleResult]:
        return self.items[index]

    def __repr__(self) -> str:
        lines = [f"{each.rule}: {each.figures}" for each in self.items]
        return "\n".join([*lines, summary_of(self.items), *self.notes])


def _nearest(name: str, others: Sequence[str]) -> str:
    by_folded = {each.casefold(): each for each in others[:_MOST_COMPARED]}
    close = get_close_matches(name.casefold(), by_folded, 1, cutoff=0.75)
    return f" Did you mean {quote_for_message(by_folded[close[0]])}?" if close else ""


def _looks_ahead_in_steps(pattern: Pattern) -> bool:
    gap = pattern.gap
    return isinstance(gap, Gap) and gap.high is not None and pattern.after is not None


class Checker:
    """Checks these rules on some data, and learns nothing from it."""

    def __init__(self, rules: Iterable[NamedRule], database: SequenceDatabase) -> None:
        plain = [each.rule for each in rules]
        self.database = prepared_for(plain, database)
        self._matcher = Matcher(self.database)
        counts = zip(self.database.alphabet, self.database.counts.tolist(), strict=True)
        self._present = dict.fromkeys(name for name, count in counts if count)
        self._known = {
            name for each in plain if isinstance(each.pattern, Known) for name in each.mentions
        }
        self._unnamed = [name for name in self._present if name not in self._known]
        """What a typo may have been meant for."""

    def result(self, named: NamedRule) -> RuleResult:
        checked = check(fitted(named.rule, self.database), self._matcher)
        notes = (*self._lacking_symbols(checked), *self._remarks(checked))
        return RuleResult(named, checked, notes)

    def _lacking_symbols(self, checked: Checked) -> Iterator[str]:
        pattern = checked.rule.pattern
        if isinstance(checked, Strangers):
            yield from [f"New or very rare: {checked.symbol_words}."] if checked.broken else ()
            return
        for term in (*pattern.symbols, *pattern.negated):
            names = [name for name in names_in(term) if name in pattern.mentions]
            is_gone = not any(name in self._present for name in names)
            is_missed = is_gone and term in pattern.negated and checked.broken + checked.undecided
            for name in (name for name in names if name not in self._present):
                nowhere = f"{quote_for_message(name)} is nowhere in the data."
                if name in self._known:
                    yield from [f"{nowhere} It may have stopped."] if is_missed else ()
                elif hint := _nearest(
                    name, [each for each in self._unnamed if each not in pattern.mentions]
                ):
                    yield nowhere + hint
                elif is_gone:
                    yield f"{nowhere} It has stopped, or the rule has a typo."

    def _remarks(self, checked: Checked) -> Iterator[str]:
        rule, pattern = checked.rule, checked.rule.pattern
        for name, value in wanted_values([rule]):
            attribute = self.database.attribute(name)
            if not attribute.codes_of(value):
                said = f"No case has {quote_for_message(value)} in {quote_for_message(name)}."
                yield said + _nearest(value, attribute.levels)
        if not isinstance(pattern, Scheduled):
            if checked.undecided and _looks_ahead_in_steps(pattern) and checked.counts_cases:
                yield _ENDS_TOO_SOON
            return
        if rule.usual is None:
            return
        data = as_read(self.database)
        present = {group_name(data, code) for code in set(data.grouping.codes.tolist())}
        levels: tuple[Level | Response, ...] = (*rule.usual.levels, *rule.usual.responses)
        named = {*pattern.groups, *filter(None, (each.group for each in levels))}
        if lacking := sorted(named - present):
            yield f"The data has nothing of the group{'s' * (len(lacking) > 1)} {listed(lacking)}."
        if isinstance(pattern, Routine) and pattern.period is not None:
            yield "A routine that counts steps takes the data to start where the learned data did."


def check_rules(
    rules: Sequence[NamedRule], database: SequenceDatabase, control: Control = UNWATCHED
) -> ResultList:
    if not rules:
        raise InputError("There is no rule to check.")
    checker, results = Checker(rules, database), []
    for done, named in enumerate(rules):
        control.report("Checking the rules", done, len(rules))
        try:
            results.append(checker.result(named))
        except InputError as error:
            lead = f"Rule {done + 1}, {quote_for_message(named, 80)}: "
            raise InputError(lead, *error.parts, setting=error.setting) from None
    return ResultList(checker.database, tuple(results))
