"""How often findings are right where the truth is known. Each gives hits and trials."""

import io
import random
from dataclasses import replace

import numpy as np

import onp_core
from onp_core import Pattern, findings, load
from onp_core.model.binning import Binning
from onp_core.model.pattern import names_in
from onp_core.results.circumstances import circumstances
from onp_core.rules.check import check
from onp_core.rules.mostly import profile_of
from onp_core.rules.rule import Rule
from onp_core.symbols.symbol_edits import edited
from tests import processes, series

LEAST_MISSES = 5


def skips_found(seeds):
    hits = []
    for seed in seeds:
        log = processes.process_log(seed)
        found = findings(log.database)
        hits += [
            processes.is_found(log, step, found)
            for step, runs in log.skipped.items()
            if len(runs - log.doubtful) >= LEAST_MISSES
        ]
    return sum(hits), len(hits)


def false_skips(seeds):
    logs = (processes.process_log(seed, skips=0) for seed in seeds)
    return sum(bool(log.blamed(findings(log.database))) for log in logs), len(seeds)


def findings_in_noise(make, seeds):
    return sum(bool(findings(make(seed))) for seed in seeds), len(seeds)


def links_first(seeds):
    hits = 0
    for seed in seeds:
        database, step, skipping = processes.outcome_trial(seed, "skip")
        for first in findings(database, 1, outcome="late"):
            cases = set(first.occurrences.sequences.tolist())
            hits += first.pattern.negated == [step] and len(cases ^ skipping) <= len(skipping) / 10
    return hits, len(seeds)


def false_links(depends_on, seeds):
    databases = (processes.outcome_trial(seed, depends_on)[0] for seed in seeds)
    return sum(bool(findings(each, 1, outcome="late")) for each in databases), len(seeds)


def mostly_named(planted, seeds):
    """With nothing planted, how often anything is named."""
    hits = 0
    for seed in seeds:
        database, word = processes.mostly_trial(seed, planted)
        found = check(Rule(Pattern.parse("order [0s,*] !confirm pay")), database)
        mostly = profile_of(found, circumstances(database)).mostly
        hits += bool(mostly) and word in mostly
    return hits, len(seeds)


def misses_named(kind, seeds):
    """Of a series or a stream: found, false and planted, then runs with a miss and none planted."""
    if kind in series.LAPSES:
        make, scored = series.planted, series.scored
    else:
        make, scored = series.silenced, series.scored_silences
    scores = [scored(make(kind, seed, count)) for seed in seeds for count in (1, 3, 6)]
    found, false = map(sum, zip(*scores, strict=True))
    return found, false, 10 * len(seeds), sum(scored(make(kind, seed, 0))[1] > 0 for seed in seeds)


def lapses_in_noise(kind, seeds):
    return sum(series.scored(series.noise(kind, seed))[1] > 0 for seed in seeds), len(seeds)


def hdfs_scores(normal, abnormal, seed):
    """Precision and F1 of the cases that are blamed, with 3% of abnormal ones shuffled in."""
    rng = random.Random(seed)
    lines = normal.read_text().splitlines()
    mixed_in = rng.sample(abnormal.read_text().splitlines(), round(0.03 * len(lines)))
    text = "\n".join(rng.sample(lines + mixed_in, len(lines) + len(mixed_in)))
    blamed = set(findings(load(io.BytesIO(text.encode()))).to_frame("worst")["sequence"])
    right = len(blamed & {line.partition(",")[0] for line in mixed_in})
    return right / len(blamed), 2 * right / (len(blamed) + len(mixed_in))


def hdfs_check_scores(normal, abnormal, seed):
    """Learned on half of the normal cases: precision and F1 on the rest with 3% abnormal ones."""
    rng = random.Random(seed)
    lines = normal.read_text().splitlines()
    rng.shuffle(lines)
    old, new = lines[: len(lines) // 2], lines[len(lines) // 2 :]
    mixed_in = rng.sample(abnormal.read_text().splitlines(), round(0.03 * len(new)))
    old, new = (load(io.BytesIO("\n".join(each).encode())) for each in (old, new + mixed_in))
    blamed = set(onp_core.check(new, onp_core.learn(old)).to_frame("misses")["sequence"])
    right = len(blamed & {line.partition(",")[0] for line in mixed_in})
    return right / len(blamed), 2 * right / (len(blamed) + len(mixed_in))


def halves(log):
    """Every other case of a random process, or the two halves of its only sequence."""
    database = log.database
    if len(database) > 1:
        is_first = (np.arange(len(database)) % 2 == 0).repeat(database.lengths)
        return database.beginnings(is_first), database.beginnings(~is_first)
    middle = log.runs.searchsorted(log.runs[-1] // 2)
    parts = (([0], [middle]), ([middle], [database.size - middle]))
    return tuple(database.pieces(*map(np.array, each)) for each in parts)


def loud_checks(seeds):
    pairs = (halves(processes.process_log(seed, None if seed % 2 else 0)) for seed in seeds)
    return sum(onp_core.check(new, onp_core.learn(old)).is_broken for old, new in pairs), len(seeds)


def stops_seen(seeds):
    """A compulsory step is taken out of the new half, and a rule that expects it must break."""
    hits = 0
    for seed in seeds:
        log = processes.process_log(seed, 0)
        old, new = halves(log)
        step = random.Random(seed).choice(sorted(log.compulsory))
        results = onp_core.check(
            replace(edited(new, Binning(leave_out=(step,))), fates={}), onp_core.learn(old)
        )
        broken = (each.rule.pattern for each in results if each.status == "broken")
        hits += any(step in names_in(*each.negated) for each in broken)
    return hits, len(seeds)
