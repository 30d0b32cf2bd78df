"""Random business processes and noise, for trying findings where the truth is known."""

import random
from dataclasses import dataclass, field, replace

import numpy as np

from onp_core.model.attributes import Attribute
from onp_core.model.binning import Binning
from onp_core.model.database import SequenceDatabase
from onp_core.model.sequences import Sequences, offsets_of
from onp_core.symbols.discretize import discretize

HOUR = 3_600_000_000
CLOCKS = ("times", "dates", "none")


@dataclass
class Log:
    database: SequenceDatabase
    compulsory: set
    runs: np.ndarray
    """The run that each place belongs to."""
    skipped: dict = field(default_factory=dict)
    """For each planted step, the runs that skipped it and went on or came to their end."""
    doubtful: set = field(default_factory=set)
    """Runs at an edge of what was observed, where a first or last step cannot be called missing."""
    about: str = ""
    hides_its_end: bool = False
    """It was cut off and has no times, so that running cases cannot be told from stopped ones."""

    def blamed(self, findings):
        """The compulsory steps that are said to be skipped. Cases that did stop are no blame."""
        patterns = (each.pattern for each in findings if each.kind == "missing")
        steps = (each.negated[0] for each in patterns if not (self.hides_its_end and each.after))
        return [step for step in steps if step in self.compulsory]


def _steps(rng):
    """Each step's name, how likely it is, how likely to be repeated, and its usual wait."""
    count = rng.choice([4, 6, 8, 12, 20, 40])
    names = [f"s{number:02}" for number in rng.sample(range(100), count)]
    steps = []
    for at, name in enumerate(names):
        is_optional = 0 < at < count - 1 and rng.random() < 0.25 and count > 4
        likely = rng.uniform(0.15, 0.9) if is_optional else 1
        again = rng.uniform(0.05, 0.3) if rng.random() < 0.2 else 0
        steps.append((name, likely, again, rng.choice([1, 4, 12, 30, 70]) * HOUR))
    return steps


def process_log(seed, skips=None):
    """`skips` is how many steps are skipped now and then; by default one or two."""
    rng = random.Random(seed)
    steps = _steps(rng)
    fillers = [f"f{number}" for number in range(rng.choice([0, 0, 2, 5, 30]))]
    filling = rng.uniform(0.1, 0.45) if fillers else 0
    clock = CLOCKS[seed % 3]
    runs_a_sequence = rng.choice([1, 1, 1, 5, 5000])
    is_cut = runs_a_sequence == 1 and rng.random() < 0.5
    compulsory = [name for name, likely, *_ in steps if likely == 1]
    # Without times, a last step that is skipped looks just like a case that is still running.
    skippable = compulsory[:-1] if is_cut and clock == "none" else compulsory
    planted = rng.sample(skippable, rng.choice([1, 2]) if skips is None else skips)
    rates = {name: rng.uniform(0.015, 0.06) for name in planted}
    loop_start = rng.randrange(1, len(steps) - 2) if rng.random() < 0.3 else None
    spread = rng.choice([0.3, 0.6, 1.0])
    period = rng.choice([8, 20]) * sum(step[3] for step in steps)

    def run(moment):
        skipping = {name for name, rate in rates.items() if rng.random() < rate}
        order = list(steps)
        if loop_start is not None and len(steps) > 4 and rng.random() < 0.15:
            order[loop_start:loop_start] = steps[loop_start : loop_start + 2]
        events = []
        for name, likely, again, wait in order:
            times = int(name not in skipping and rng.random() < likely)
            while times and rng.random() < again:
                times += 1
            for _ in range(times):
                moment += int(wait * rng.lognormvariate(0, spread)) + 1
                events.append((name, moment))
                while rng.random() < filling:
                    moment += rng.randrange(1, HOUR)
                    events.append((rng.choice(fillers), moment))
        return events, skipping

    sequences = []
    skipped = {name: set() for name in planted}
    doubtful = set()
    for number in range(rng.choice([600, 1000, 2000])):
        if number % runs_a_sequence == 0:
            sequences.append([])
            moment = rng.randrange(period)
        events, skipping = run(moment)
        moment = (events[-1][1] if events else moment) + 30 * HOUR
        seen = [event for event in events if not is_cut or event[1] <= period]
        sequences[-1] += [(*event, number) for event in seen]
        for name in skipping:
            later = compulsory[compulsory.index(name) + 1 :]
            if len(seen) == len(events) or any(event[0] in later for event in seen):
                skipped[name].add(number)
            is_first = name == compulsory[0] and number % runs_a_sequence == 0
            is_last = not later and (number + 1) % runs_a_sequence == 0
            # The longest waits are about this many times the usual one.
            is_recent = is_cut and moment + steps[-1][3] * np.exp(3 * spread) > period
            if (runs_a_sequence > 1 and (is_first or is_last)) or (not later and is_recent):
                doubtful.add(number)
    sequences = [sequence for sequence in sequences if sequence]
    names, moments, runs = zip(*(event for each in sequences for event in each), strict=True)
    layout = {"offsets": offsets_of([len(sequence) for sequence in sequences])}
    if clock != "none":
        micros = np.array(moments)
        times = (micros - micros % (24 * HOUR) if clock == "dates" else micros).astype("M8[us]")
        edges = np.ones((len(sequences), 2), bool) if len(sequences) > 1 else None
        layout |= {"times": times, "instants": times, "case_edges": edges}
    alphabet, codes = np.unique(names, return_inverse=True)
    about = (
        f"{len(steps)} steps, {len(fillers)} fillers, {clock}, {runs_a_sequence} runs, {is_cut=}"
    )
    database = SequenceDatabase.from_codes(codes, alphabet.tolist(), **layout)
    hides_its_end = is_cut and clock == "none"
    return Log(database, set(compulsory), np.array(runs), skipped, doubtful, about, hides_its_end)


def is_found(log, step, findings):
    """Among the first five, with at least nine in ten of the right runs and of no others."""
    wanted = log.skipped[step] - log.doubtful
    for finding in findings[:5]:
        # A first step is missed between the run before and its own.
        runs = log.runs[finding.occurrences.places]
        is_right = np.isin(runs, list(log.skipped[step] | log.doubtful)).any(axis=1)
        wrong = np.count_nonzero(~is_right) + len(wanted - set(runs.ravel().tolist()))
        if finding.pattern.negated == [step] and wrong <= max(0.1 * len(wanted), 1):
            return True
    return False


def with_attribute(database, name, values):
    levels, codes = np.unique(values, return_inverse=True)
    attribute = Attribute(name, tuple(map(str, levels)), codes, False, False, len(levels))
    return replace(database, attributes=(*database.attributes, attribute))


def outcome_trial(seed, depends_on):
    """A log with an outcome that depends on a "skip", on "length" or on "nothing".

    Also gives the skipped step, and the sequences that skip it: 60 of them or more.
    """
    rng = np.random.default_rng(seed)
    steps = [f"s{number}" for number in rng.permutation(int(rng.choice([5, 8, 14])))]
    fillers = [f"f{number}" for number in range(int(rng.choice([2, 8])))]
    cases = int(rng.choice([400, 1500]))
    step = steps[rng.integers(1, len(steps) - 1)]
    skips = np.isin(np.arange(cases), rng.choice(cases, int(rng.integers(60, 100)), replace=False))
    sequences = []
    for skipping in skips:
        filling = rng.uniform(0, 0.6)
        sequences.append([])
        for name in steps:
            if name != step or not skipping:
                sequences[-1].append(name)
            while rng.random() < filling:
                sequences[-1].append(fillers[rng.integers(len(fillers))])
    database = SequenceDatabase.from_sequences(sequences)
    if seed % 2:
        times = rng.integers(1, HOUR, database.size).cumsum().astype("M8[us]")
        edges = np.ones((cases, 2), bool)
        database = replace(database, times=times, instants=times, case_edges=edges)
    base = rng.choice([0.05, 0.2, 0.4])
    ranks = database.lengths.argsort().argsort() / cases
    by_length = database.lengths > np.median(database.lengths) if seed % 4 < 2 else ranks
    odds = base + {"skip": 0.4 * skips, "length": 0.55 * by_length, "nothing": 0}[depends_on]
    outcomes = np.where(rng.random(cases) < odds, "yes", "no")
    return with_attribute(database, "late", outcomes), step, set(np.flatnonzero(skips).tolist())


def mostly_trial(seed, planted):
    """Orders that skip their confirmation, mostly in one "channel", "weekday" or "period".

    With `planted` None they skip it anywhere. Also gives a word that the answer must hold.
    """
    rng = np.random.default_rng(seed)
    orders_a_case = int(rng.choice([1, 1, 4]))
    cases = int(rng.choice([800, 3000]))
    # 1 January 2024 was a Monday.
    days = np.sort(rng.uniform(0, 364, cases))
    channels = rng.choice(["web", "app", "phone", "shop"], cases, p=[0.4, 0.3, 0.2, 0.1])
    is_inside, word = {
        None: (np.ones(cases, bool), ""),
        "channel": (channels == "phone", "channel = phone"),
        "weekday": (days.astype(int) % 7 >= 5, "Saturday and Sunday"),
        "period": ((days >= 152) & (days < 213), "Jun 2024"),
    }[planted]
    weights = np.where(is_inside, 0.7 / is_inside.sum(), 0.3 / max((~is_inside).sum(), 1))
    skipping = set(rng.choice(cases, int(rng.integers(60, 100)), False, weights / weights.sum()))
    sequences = [
        (["order", "pay"] if case in skipping else ["order", "confirm", "pay"]) * orders_a_case
        for case in range(cases)
    ]
    database = SequenceDatabase.from_sequences(sequences)
    starts = np.datetime64("2024-01-01", "us") + (days * 24 * HOUR).astype("m8[us]")
    times = starts.repeat(database.lengths) + np.arange(database.size).astype("m8[ms]")
    database = replace(database, times=times, instants=times, case_edges=np.ones((cases, 2), bool))
    database = with_attribute(database, "region", rng.integers(0, 12, cases))
    return with_attribute(database, "channel", channels), word


def noise_events(seed):
    """Independent draws, or a chain that tends to stay where it is."""
    rng = np.random.default_rng(seed)
    kinds = int(rng.choice([3, 6, 15, 40]))
    longest = int(rng.choice([6, 20, 100, 8000]))
    lengths = rng.integers(
        longest // 3, longest + 1, max(int(rng.choice([3e3, 2e4])) // longest, 1)
    )
    odds = 1 / np.arange(1, kinds + 1) ** rng.choice([0, 1])
    codes = rng.choice(kinds, lengths.sum(), p=odds / odds.sum())
    stays = rng.random(len(codes)) < rng.choice([0, 0, 0.6])
    codes = codes[np.maximum.accumulate(np.where(stays, 0, np.arange(len(codes))))]
    layout = {"offsets": offsets_of(lengths)}
    if CLOCKS[seed % 3] != "none":
        micros = rng.exponential(9 * HOUR, len(codes)).cumsum().astype(np.int64)
        unit = 24 * HOUR if CLOCKS[seed % 3] == "dates" else 1
        times = (micros - micros % unit).astype("M8[us]")
        layout |= {
            "times": times,
            "instants": times,
            "case_edges": np.ones((len(lengths), 2), bool),
        }
    return SequenceDatabase.from_codes(codes, [f"e{kind}" for kind in range(kinds)], **layout)


def smooth_noise(seed):
    """A random walk, or noise that is damped, averaged or blurred. Some come as letters."""
    rng = np.random.default_rng(seed)
    size = int(rng.choice([2400, 9600, 38_400]))
    lags = np.arange(300)
    response = [
        rng.choice([0.7, 0.9, 0.97]) ** lags,
        np.ones(size),
        np.ones(rng.choice([4, 12, 24])),
        np.exp(-(((lags - 50) / rng.choice([2, 5, 10])) ** 2)),
        0.9**lags * np.sin((lags + 1) / 3),
    ][seed % 5]
    spectrum = np.fft.rfft(rng.normal(size=3 * size)) * np.fft.rfft(response, 3 * size)
    values = np.fft.irfft(spectrum)[size : 2 * size]
    if rng.random() < 0.25:
        values = np.exp(values / values.std() / 2)
    length = int(rng.choice([24, 200, size]))
    # The last bits differ between processors, and the order of the shuffles follows from them.
    data = Sequences(offsets=np.arange(0, size + 1, length), values=values.round(6))
    method = rng.choice(["quantile", "width"])
    database = discretize(data, Binning(method=str(method), count=int(rng.choice([3, 4, 5, 7]))))
    if rng.random() < 0.25:
        return SequenceDatabase(
            codes=database.codes, offsets=database.offsets, alphabet=database.alphabet
        )
    return database
