"""Patterns whose occasions are no symbol, but come from the clock. Those stand in braces.

{Mon-Fri 07:00-09:00} ¬peak
{Mon-Fri 16:00-18:00} ¬peak for (m1|m2) unless {Mon-Fri 07:00-09:00} ¬peak
{workday last} ¬peak
{cycles 1-5/7 steps 8-10/24} ¬dip
{stream} ¬backup
{stream} ¬* in power
{when wind} ¬power after 30min lasting 6
{events} ¬(order|pay|ship) by case
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta
from itertools import groupby
from typing import NamedTuple

from onp_core.base.errors import InputError
from onp_core.base.words import WEEKDAYS, number
from onp_core.model.gaps import NO_TIME, AnyGap, ClockGap, Gap, checked_gap, in_units
from onp_core.model.pattern import NOTATIONS, Parser, Pattern, any_of, names_in, written

MINUTES_A_DAY = 1440
LAST = -1
EVERY = "*"
LEAST_STEPS = 3
"""Of an unanswered stretch, unless its pattern says otherwise."""
_DAY_NAMES = tuple(name[:3] for name in WEEKDAYS)
_DAY = f"(?:{'|'.join(_DAY_NAMES)})"
_CLOCK = r"([01]?\d|2[0-3]):([0-5]\d)"
_COUNT = r"[1-9]\d{0,8}"
_LONGEST_WEEK = 31


@dataclass(frozen=True, kw_only=True)
class Scheduled(Pattern):
    """Its one "symbol" is the text of its occasions, and `after` is what did not come."""

    symbols: tuple[str, ...] = field(init=False, default=())
    absent: tuple[str | None, ...] = field(init=False, default=())
    gap: AnyGap = field(init=False, default=Gap(0, None))
    compact: bool = field(default=False, compare=False)
    before: str | None = field(init=False, default=None)
    after: str | None = field(init=False, default=None)
    groups: tuple[str, ...] = ()
    """The groups that it is about, if not all."""
    column: str | None = None
    """Of several series on one clock, the one that it is about."""

    def _spell(self, occasions: str, expected: str) -> None:
        object.__setattr__(self, "symbols", (occasions,))
        object.__setattr__(self, "after", expected)
        object.__setattr__(self, "groups", tuple(sorted(set(self.groups))))

    @property
    def labels(self) -> tuple[str, str]:
        """Its occasions and what did not come, to show where other patterns show symbols."""
        where = "" if self.column is None else f" in {self.column}"
        return self.symbols[0].replace("-", "–"), self.negated[0] + where

    @property
    def positive_form(self) -> Pattern:
        return Pattern(self.symbols, (), self.gap)

    @property
    def mentions(self) -> set[str]:
        return set()

    def renamed(self, names: Mapping[str, str], compact: bool | None = None) -> "Pattern | None":
        return self

    @property
    def _in_column(self) -> str:
        return "" if self.column is None else f" in {written(self.column)}"

    @property
    def _for_groups(self) -> str:
        return f" for {written(any_of(self.groups))}" if self.groups else ""


class MonthDay(NamedTuple):
    number: int
    """From 1, or LAST."""
    of_workdays: bool = False

    def __str__(self) -> str:
        which = "last" if self.number == LAST else self.number
        return f"{'workday' if self.of_workdays else 'day'} {which}"


@dataclass(frozen=True, kw_only=True)
class Routine(Scheduled):
    """It occurs on each day on which something that is usual on such days did not come.

    Without the calendar, a "day" is a cycle of `period` steps, and a "week" is some cycles.
    """

    what: str = "peak"
    """A "peak" or a "dip" in the day or week, or an "amount", which is measured from zero."""
    weekdays: tuple[int, ...] = tuple(range(7))
    month_day: MonthDay | None = None
    window: tuple[int, int] | None = None
    """Its first and last minute or step, from 0. The last may lie in the next day."""
    period: float | None = None
    week: int = 7
    unless: tuple["Routine", ...] = ()
    """A day on which one of these is missed is no occasion, so one bad day is one miss."""

    def __post_init__(self) -> None:
        if self.period is not None and self.window and self.is_every_day:
            object.__setattr__(self, "week", 7)
            object.__setattr__(self, "weekdays", tuple(range(7)))
        self._spell(" ".join(filter(None, [self._days_text, self._window_text])), self.what)

    @property
    def is_every_day(self) -> bool:
        return len(self.weekdays) == self.week

    @property
    def sign(self) -> int:
        """A dip is a peak of the series turned upside down."""
        return -1 if self.what == "dip" else 1

    @property
    def _days_text(self) -> str:
        if self.period is not None:
            cycles = runs_text(self.weekdays, [str(day + 1) for day in range(self.week)])
            return "" if self.is_every_day and self.window else f"cycles {cycles}/{self.week}"
        weekdays = "" if self.is_every_day else runs_text(self.weekdays, _DAY_NAMES)
        return f"{weekdays} {self.month_day or ''}".strip() or "daily"

    @property
    def _window_text(self) -> str:
        if self.window is None:
            return ""
        if self.period is None:
            return "-".join(dict.fromkeys(map(clock_text, self.window)))
        steps = "-".join(dict.fromkeys(str(step + 1) for step in self.window))
        return f"steps {steps}/{number(self.period)}"

    def __str__(self) -> str:
        exceptions = "".join(f" unless {each}" for each in self.unless)
        return f"{{{self.symbols[0]}}} ¬{self.what}{self._in_column}{self._for_groups}{exceptions}"


@dataclass(frozen=True, kw_only=True)
class Stream(Scheduled):
    """It occurs at each wait between events that is far too long."""

    symbol: str | None = None
    """None for events of any kind."""
    of_each_group: bool = False

    def __post_init__(self) -> None:
        self._spell("stream", self.symbol or EVERY)

    @property
    def labels(self) -> tuple[str, str]:
        occasions = "each group's stream" if self.of_each_group else "the stream"
        plain = "event" if self.column is None else f"reading of {self.column}"
        return occasions, " or ".join(names_in(self.symbol or plain))

    @property
    def mentions(self) -> set[str]:
        return set(names_in(self.symbol)) if self.symbol else set()

    def renamed(self, names: Mapping[str, str], compact: bool | None = None) -> "Pattern | None":
        if not self.mentions <= names.keys():
            return None
        symbol = self.symbol and any_of(names[name] for name in names_in(self.symbol))
        return replace(self, symbol=symbol)

    def __str__(self) -> str:
        groups = self._for_groups or (f" for {EVERY}" if self.of_each_group else "")
        what = written(self.symbol) if self.symbol else EVERY
        return f"{{stream}} ¬{what}{self._in_column}{groups}"


@dataclass(frozen=True, kw_only=True)
class Answer(Scheduled):
    """It occurs on each stretch in which the cause usually brings the effect, and it did not come.

    Each is a column of numbers, or a value of a column of text as COLUMN:value.
    """

    cause: str
    effect: str
    lag: timedelta = NO_TIME
    lasting: int = LEAST_STEPS
    """A stretch of fewer steps is no miss."""
    without: bool = False
    """Whether the effect is due where a value of text does not stand, and not where it does."""

    def __post_init__(self) -> None:
        self._spell(f"when {self.labels[0]}", self.effect)

    @property
    def labels(self) -> tuple[str, str]:
        return "no " * self.without + self.cause, self.effect

    def __str__(self) -> str:
        lag = f" after {''.join(in_units(self.lag))}" if self.lag else ""
        lasting = "" if self.lasting == LEAST_STEPS else f" lasting {self.lasting}"
        cause = "¬" * self.without + written(self.cause)
        return f"{{when {cause}}} ¬{written(self.effect)}{lag}{lasting}"


@dataclass(frozen=True, kw_only=True)
class Known(Scheduled):
    """It occurs at each event that is none of the known symbols."""

    known: str
    once_a_case: bool = False

    def __post_init__(self) -> None:
        self._spell("events", self.known)

    @property
    def labels(self) -> tuple[str, str]:
        return "an event", "known symbol"

    @property
    def mentions(self) -> set[str]:
        return set(names_in(self.known))

    def renamed(self, names: Mapping[str, str], compact: bool | None = None) -> "Pattern | None":
        if not self.mentions <= names.keys():
            return None
        return replace(self, known=any_of(names[name] for name in names_in(self.known)))

    def __str__(self) -> str:
        return f"{{events}} ¬{written(self.known)}{' by case' * self.once_a_case}"


MeasuredPattern = Routine | Stream | Answer
"""Those that are judged against a usual level."""


def clock_text(minutes: int) -> str:
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def runs_of(numbers: Iterable[int]) -> list[list[int]]:
    """1, 2, 3, 6 gives [1, 2, 3] and [6]."""
    runs = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    return [[each for _, each in run] for _, run in runs]


def runs_text(numbers: Iterable[int], names: list[str] | tuple[str, ...]) -> str:
    ends = ((names[run[0]], names[run[-1]]) for run in runs_of(numbers))
    return ",".join("-".join(dict.fromkeys(each)) for each in ends)


def _read_runs(text: str, names: list[str]) -> tuple[int, ...]:
    days = set()
    for run in text.casefold().split(","):
        first, last = (names.index(run.split("-")[end]) for end in (0, -1))
        days |= {(first + step) % len(names) for step in range((last - first) % len(names) + 1)}
    return tuple(sorted(days))


def _read_cycles(parser: Parser) -> Routine | None:
    routine = None
    run = f"{_COUNT}(?:-{_COUNT})?"
    if cycles := parser.take_match(rf"cycles ({run}(?:,{run})*)/({_COUNT})"):
        week = int(cycles[2])
        if week > _LONGEST_WEEK or max(map(int, cycles[1].replace("-", ",").split(","))) > week:
            raise parser.error(f"Expected cycles as in 1-5/7, of at most {_LONGEST_WEEK}, ending")
        days = _read_runs(cycles[1], [str(day + 1) for day in range(week)])
        routine = Routine(weekdays=days, week=week, period=1)
    if steps := parser.take_match(rf"steps ({_COUNT})(?:-({_COUNT}))?/({_COUNT}(?:\.\d+)?)"):
        first, last, period = int(steps[1]), int(steps[2] or steps[1]), float(steps[3])
        if not (first <= last < first + period and first < period + 1 and period >= 2):
            raise parser.error("Expected steps that fit their period, as in 8-10/24, ending")
        routine = replace(routine or Routine(), window=(first - 1, last - 1), period=period)
    return routine


def _read_calendar(parser: Parser) -> Routine:
    routine = Routine()
    run = f"{_DAY}(?:-{_DAY})?"
    if weekdays := parser.take_match(rf"daily\b|({run}(?:,{run})*)\b"):
        names = [name.casefold() for name in _DAY_NAMES]
        routine = Routine(weekdays=_read_runs(weekdays[1] or "mon-sun", names))
    if day := parser.take_match(r"(work)?day (last|[12]\d|3[01]|[1-9])\b"):
        which = int(day[2]) if day[2].isdecimal() else LAST
        routine = replace(routine, month_day=MonthDay(which, bool(day[1])))
    if not (weekdays or day):
        raise parser.error("Expected days such as Mon-Fri, daily or day 1, or stream or when,")
    if clock := parser.take_match(rf"{_CLOCK}(?:-{_CLOCK})?"):
        first = 60 * int(clock[1]) + int(clock[2])
        last = 60 * int(clock[3]) + int(clock[4]) if clock[3] else first
        routine = replace(routine, window=(first, first + (last - first) % MINUTES_A_DAY))
    return routine


def _read_routine(parser: Parser) -> Routine:
    routine = _read_cycles(parser) or _read_calendar(parser)
    what = parser.take_match(r"\}\s*[¬!]\s*(peak|dip|amount)\b")
    if not what:
        raise parser.error("Expected } and !peak, !dip or !amount, as in {Mon 07:00-09:00} !peak,")
    column = _read_column(parser) if parser.take_match(r"in\b") else None
    groups = parser.free_names() if parser.take_match(r"for\b") else ()
    return replace(routine, what=what[1].casefold(), groups=groups, column=column)


def _read_column(parser: Parser) -> str:
    name, *others = parser.free_names()
    if others:
        raise parser.error("Expected one column, and no alternatives, ending")
    return name


def _read_answer(parser: Parser) -> Answer:
    without = bool(parser.take_match("[¬!]"))
    cause = _read_column(parser)
    if not parser.take_match(r"\}\s*[¬!]"):
        raise parser.error("Expected } and what did not come, as in {when wind} !power,")
    answer = Answer(cause=cause, effect=_read_column(parser), without=without)
    if lag := parser.take_match(r"after\s+(\S+)"):
        try:
            gap = checked_gap((0, lag[1]))
        except InputError:
            gap = None
        if not isinstance(gap, ClockGap) or gap.high is None:
            raise parser.error("Expected a time such as 30min or 2d, ending")
        answer = replace(answer, lag=gap.high)
    if lasting := parser.take_match(rf"lasting\s+({_COUNT})\b"):
        answer = replace(answer, lasting=int(lasting[1]))
    return answer


def _read_stream(parser: Parser) -> Stream:
    if not parser.take_match("[¬!]"):
        raise parser.error("Expected what did not come, as in {stream} !* or {stream} !backup,")
    stream = Stream(symbol=None if parser.take_match(r"\*") else parser.symbol())
    if stream.symbol is None and parser.take_match(r"in\b"):
        stream = replace(stream, column=_read_column(parser))
    if not parser.take_match(r"for\b"):
        return stream
    groups = () if parser.take_match(r"\*") else parser.free_names()
    return replace(stream, of_each_group=True, groups=groups)


def _read(parser: Parser) -> Pattern:
    parser.take_match(r"\{")
    pattern: Pattern
    if parser.take_match(r"stream\s*\}"):
        pattern = _read_stream(parser)
    elif parser.take_match(r"when\b"):
        pattern = _read_answer(parser)
    elif parser.take_match(r"events\s*\}\s*[¬!]"):
        known = parser.symbol()
        pattern = Known(known=known, once_a_case=bool(parser.take_match(r"by\s+case\b")))
    else:
        routine = _read_routine(parser)
        others = []
        while parser.take_match(r"unless\s*\{"):
            others.append(_read_routine(parser))
            if others[-1].column is not None:
                raise parser.error("A routine after unless is of the first one's column, ending")
        pattern = replace(routine, unless=tuple(others))
    if not parser.take_match("$"):
        raise parser.error("Expected the end of the pattern")
    return pattern


NOTATIONS["{"] = _read
