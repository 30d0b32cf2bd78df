"""The data, the settings and the filters, in words."""

from collections.abc import Iterable, Iterator

from onp_core.base.notes import plain_text
from onp_core.base.words import capitalised, counted, duration, number
from onp_core.export.report.examples import day_words, moment_at
from onp_core.export.report.subject import Subject
from onp_core.mining.match_rules import MatchRules
from onp_core.model.database import SequenceDatabase
from onp_core.model.gaps import ClockGap
from onp_core.model.sequences import as_read
from onp_core.reading.options import ReadOptions
from onp_core.results.filters import Filter, Spot
from onp_core.results.positions import place_name
from onp_core.results.sentence import gap_words, quoted
from onp_core.results.table import PatternTable

Facts = Iterator[tuple[str, str]]

_MOST_NAMED = 12


def _names(names: Iterable[str], between: str = ", ") -> str:
    every = list(names)
    rest = f" and {len(every) - _MOST_NAMED:,} more" if len(every) > _MOST_NAMED else ""
    return between.join(f"“{name}”" for name in every[:_MOST_NAMED]) + rest


def _period(database: SequenceDatabase) -> str:
    if database.times is None or not database.size:
        return ""
    first = moment_at(database, int(database.times.argmin()))
    last = moment_at(database, int(database.times.argmax()))
    if first is None or last is None:
        return ""
    if first.date() == last.date():
        return f", on {day_words(first)}"
    return f", from {day_words(first)} to {day_words(last)}"


def headline(database: SequenceDatabase) -> str:
    """Such as "8,577 events in 1,434 cases, from 2 Oct 2010 to 23 Jan 2012."."""
    is_log = database.case_edges is not None
    if database.lanes:
        step = as_read(database).step
        every = f", one every {duration(step).removeprefix('1 ')}" if step else ""
        return f"{database.lanes_text}{every}{_period(database)}."
    if database.values is not None:
        what = counted(database.size, "value")
        what += f" of “{database.quantity}”" if database.quantity else ""
    else:
        what = counted(database.size, "event" if database.has_timed_events else "symbol")
    if database.step:
        what += f", one every {duration(database.step).removeprefix('1 ')}"
    elif len(database) > 1:
        what += f" in {counted(len(database), 'case' if is_log else 'sequence')}"
    return f"{what}{_period(database)}."


def _sequences(database: SequenceDatabase, options: ReadOptions) -> str:
    ways = []
    if options.columns or options.flags or (options.milestones and not options.group):
        ways.append("one for each row")
    if options.group:
        ways.append(f"one for each “{options.group}”")
    if options.split_length:
        ways.append(f"a new one every {counted(options.split_length, 'value')}")
    elif options.split:
        ways.append(f"a new one each {options.split}")
    size = f"{len(database):,}, with {counted(database.size, 'symbol')} in all"
    return f"{size}: {', and '.join(ways)}" if ways else size


def bin_spans(database: SequenceDatabase) -> dict[str, str]:
    """The values that each symbol stands for. A merged one has several ranges."""
    spans: dict[str, list[str]] = {}
    for name, span in zip(database.bins, database.ranges, strict=False):
        spans.setdefault(name, []).append(span)
    return {name: " or ".join(own) for name, own in spans.items() if name}


def _bins(database: SequenceDatabase) -> str:
    binning = database.binning
    if binning is None or not database.bins:
        return ""
    if not database.ranges:
        margin = number(binning.tolerance)
        return f"Whether each value rose or fell from the one before, by more than {margin}"
    if database.bins == database.ranges:
        return f"Each value is a symbol of its own: {', '.join(database.bins)}"
    text = "; ".join(f"“{name}” is {span}" for name, span in bin_spans(database).items())
    is_averaged = binning.method == "sax" and binning.window > 1
    return f"{text}. Each is a mean of {binning.window:,} values" if is_averaged else text


def data_facts(subject: Subject) -> Facts:
    database, options = subject.database, subject.origin.options
    yield "File", subject.origin.name + (f", sheet “{options.sheet}”" if options.sheet else "")
    if options.columns:
        has_ranges = len(options.columns) < database.longest and database.quantity
        names = _names([database.quantity] if has_ranges else options.columns)
        yield "Columns", f"{names}, taken from earliest to latest"
    elif database.lanes:
        yield "Columns", f"{_names(lane.name for lane in database.lanes)}, on one clock"
    elif options.flags:
        yield "Columns", f"Those of {_names(options.flags)} that say yes"
    elif options.milestones:
        yield "Columns", f"The dates in {_names(options.milestones)}, each a step"
    else:
        yield "Column", _names(filter(None, [database.quantity or options.value]))
    yield "Time", _names(options.time, " with ")
    yield "Observed until", options.until or ""
    yield "Only rows where", "; ".join(each.replace("=", " is ", 1) for each in options.where)
    yield "Taken as unknown", _names(options.missing)
    yield "Sequences", _sequences(database, options)
    if database.bins:
        yield "Bins", _bins(database)
    else:
        yield "Symbols", f"{len(database.alphabet):,} different"
    yield from ((f"Bins of “{each.quantity}”", _bins(each)) for each in database.binned)
    renamed = (
        f"“{new}” stands for {_names(olds)}"
        for new, olds in database.members.items()
        if new and olds != (new,)
    )
    yield "Renamed or merged", "; ".join(renamed)
    yield "Left out", _names(database.members.get("", ()))
    yield "Further columns", _names(each.name for each in database.attributes)
    yield "Notes on reading", ". ".join(capitalised(plain_text(each)) for each in database.notes)


def _symbols(database: SequenceDatabase, symbols: Iterable[str]) -> str:
    return _names(map(database.label, symbols))


def absence_rule(rules: MatchRules) -> str:
    """Empty if it makes no difference whether a gap with an absence may be empty."""
    if isinstance(rules.gap, ClockGap) or rules.gap.low:
        return ""
    if rules.empty_gaps:
        return "An absence also counts between symbols that stand side by side"
    return "An absence counts only where something else stands between the two symbols"


def mining_facts(subject: Subject, table: PatternTable) -> Facts:
    result = table.result
    database, settings = result.database, result.settings
    rules = settings.rules
    gap = gap_words(database, rules.gap)
    between = "Nothing" if gap == "0 steps" else capitalised(gap)
    yield "Gap", ". ".join(filter(None, [f"{between} between two symbols", absence_rule(rules)]))
    yield "Least support", counted(settings.minsup, "occurrence")
    yield "Greatest length", counted(settings.max_length, "symbol") if settings.max_length else ""
    yield "Never in a pattern", _symbols(database, settings.weak)
    yield "Never in a gap", _symbols(database, rules.strong)
    if settings.negatable is not None:
        yield "May be absent", _symbols(database, settings.negatable) or "No symbol"
    weights = (f"{quoted(database, name)} {number(weight)}" for name, weight in subject.weights)
    yield "Weights", ", ".join(weights)
    if table.scores is not None:
        copies = f"{subject.shuffling.shuffles:,} shuffled copies of the data"
        kept = ", in which each pair of neighbours is as common as before"
        yield "Chance", copies + (kept if subject.shuffling.shuffle == "pairs" else "")
    yield "Found", result.summary()
    if result.stopped is not None:
        longest = counted(len(result.levels), "symbol")
        yield "Incomplete", f"Mining had not finished, so patterns of over {longest} are missing"


def _spot_words(database: SequenceDatabase, spot: Spot) -> str:
    held = "no absence" if spot.symbol is None else quoted(database, spot.symbol)
    held = f"no {held}" if spot.symbol is not None and spot.term % 2 else held
    start = f"of {spot.length} symbols that start with {quoted(database, spot.first)}"
    return f"{start} and have {held} as {place_name(spot.term)}"


def filter_words(database: SequenceDatabase, wanted: Filter, is_scored: bool) -> str:
    parts = []
    if wanted.kind != "all":
        parts.append("with an absence" if wanted.kind == "negative" else "with no absence")
    if wanted.min_length > 1:
        parts.append(f"of at least {wanted.min_length} symbols")
    if wanted.max_length is not None:
        parts.append(f"of at most {counted(wanted.max_length, 'symbol')}")
    if wanted.min_support:
        parts.append(f"with a support of at least {wanted.min_support:,}")
    if wanted.present is not None:
        parts.append(f"that have {quoted(database, wanted.present)}")
    if wanted.negated is not None:
        parts.append(f"in which {quoted(database, wanted.negated)} is absent")
    if wanted.text.strip():
        parts.append(f"that fit the search “{wanted.text.strip()}”")
    if wanted.spot is not None:
        parts.append(_spot_words(database, wanted.spot))
    if wanted.reduction is not None:
        parts.append(f"that are {wanted.reduction}")
    if wanted.significant_only and is_scored:
        parts.append("that are significant")
    if wanted.min_utility is not None:
        parts.append(f"with a utility of at least {number(wanted.min_utility)}")
    return f"Only patterns {', and '.join(parts)}" if parts else "None"
