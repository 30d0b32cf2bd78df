"""Helpers that several test modules share."""

import csv
import io
import json
import os
import re
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from onp_core import Gap, Pattern, SequenceDatabase
from onp_core.base.control import UNWATCHED
from onp_core.cli.spelling import shell_line
from onp_core.reading.files.source import read_source
from onp_core.reading.options import ReadOptions
from onp_core.reading.preview import Attempt, finish
from onp_core.rules.check import check
from onp_core.rules.rule import Rule

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
EXAMPLE = "AACACCTCAACGCTC"
AWKWARD_SYMBOLS = ["<b>x", "=1+1", "a,b", '"q"', "日本", "long" * 50]


def guessed(path):
    """What the import dialog shows before anything is chosen."""
    attempt = finish(Attempt(read_source(path), ReadOptions()), UNWATCHED)
    assert attempt.problem is None
    return attempt


def shared(name):
    if not SHARED.is_dir():
        if os.environ.get("ONP_NEEDS_SHARED"):
            pytest.fail("ONP_NEEDS_SHARED is set, but the shared folder is not beside the project")
        pytest.skip("needs the shared folder beside the project")
    return SHARED / name


def paper(name):
    return shared(f"data/paper/{name}.txt")


def raw(name):
    return shared(f"data/raw/{name}")


def expected_case(kind, index):
    return json.loads(shared(f"expected/{kind}.json").read_text("utf-8"))[index]


def as_windows_reads(line):
    """A model of the Command Prompt and then of the C runtime's rules for arguments."""
    line = re.sub("(?i)%(PATH|CD)%", "replaced", line)
    assert not set("".join(line.split('"')[::2])) & set("&|<>^()")
    words, word, is_quoted, at = [], "", False, 0
    while at < len(line):
        if quote := re.match(r'(\\*)"', line[at:]):
            pairs, is_escaped = divmod(len(quote[1]), 2)
            word += "\\" * pairs
            at += quote.end()
            if is_escaped:
                word += '"'
            elif is_quoted and line[at : at + 1] == '"':
                word += '"'
                at += 1
            else:
                is_quoted = not is_quoted
            continue
        if line[at] in " \t" and not is_quoted:
            words.append(word)
            word = ""
        else:
            word += line[at]
        at += 1
    return [*words, word]


def pasted(line):
    """The words that a program gets from a line that was printed for this system's shell."""
    return as_windows_reads(line.strip()) if os.name == "nt" else shlex.split(line)


def quoted(line):
    """A line for a POSIX shell, as it is printed on this system."""
    return shell_line(shlex.split(line)) if os.name == "nt" else line


def lines(header, rows):
    """As CSV, with no quotes."""
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def csv_rows(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def read_csv(path):
    return csv_rows(Path(path).read_text("utf-8-sig"))


def spelled(database):
    return [" ".join(database.sequence(index)) for index in range(len(database))]


def as_tuple(pattern):
    parts = [None] * (2 * pattern.length - 1)
    parts[::2], parts[1::2] = pattern.symbols, pattern.absent
    return tuple(parts)


def as_pattern(parts, gap):
    return Pattern(tuple(parts[::2]), tuple(parts[1::2]), Gap(*gap))


def checked(database, pattern, **how):
    if isinstance(pattern, str):
        pattern = Pattern.parse(pattern, database.code_of)
    return check(Rule(pattern, **how), database)


def supports(result):
    return {as_tuple(row.pattern): row.support for row in result}


def texts(letters="abc", longest=14, most=4):
    return st.lists(st.text(letters, max_size=longest), min_size=1, max_size=most)


def small_gaps():
    widths = st.one_of(st.integers(0, 4), st.none())
    return st.tuples(st.integers(0, 2), widths).map(
        lambda pair: (pair[0], None if pair[1] is None else sum(pair))
    )


def timed_database(sequences, is_log=True, alphabet="abc"):
    """From lists of (symbol, seconds)."""
    database = SequenceDatabase.from_sequences(
        [[symbol for symbol, _ in events] for events in sequences], alphabet
    )
    seconds = [time for events in sequences for _, time in events]
    times = np.array(seconds, "datetime64[s]").astype("datetime64[us]")
    edges = np.ones((len(sequences), 2), bool) if is_log else None
    return replace(database, times=times, instants=times, case_edges=edges)


def timed_sequences(letters="abc", longest=9, most=4):
    """Few different times, so that many events are tied."""
    events = st.tuples(st.sampled_from(letters), st.integers(0, 9))
    in_order = st.lists(events, min_size=1, max_size=longest).map(
        lambda drawn: sorted(drawn, key=lambda event: event[1])
    )
    return st.lists(in_order, min_size=1, max_size=most)


def in_seconds(gap):
    return f"{gap[0]}s", None if gap[1] is None else f"{gap[1]}s"
