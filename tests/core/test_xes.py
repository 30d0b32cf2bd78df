"""XES event logs."""

import gzip
import io
import zipfile

import pytest

from onp_core import CancelledError, InputError, load
from onp_core.base import limits
from onp_core.base.control import UNWATCHED
from onp_core.reading.files import source
from onp_core.reading.options import ReadOptions
from onp_core.reading.preview import Attempt, finish
from tests.support import raw


def event(name, time=None, transition=None, more=""):
    parts = [
        name and f'<string key="concept:name" value="{name}"/>',
        time and f'<date key="time:timestamp" value="2024-03-01T{time}"/>',
        transition and f'<string key="lifecycle:transition" value="{transition}"/>',
    ]
    return f"<event>{''.join(filter(None, parts))}{more}</event>\n"


def trace(name, *content):
    named = "" if name is None else f'<string key="concept:name" value="{name}"/>'
    return f"<trace>{''.join(content)}{named}</trace>"


def log(*content, prolog='<?xml version="1.0"?>\n<!-- made up -->\n'):
    return f'{prolog}<log xmlns="http://www.xes-standard.org/">{"".join(content)}</log>'


def read(path, **options):
    database = load(path, **options)
    return [" ".join(database.sequence(index)) for index in range(len(database))]


NESTED = '<list key="l"><values><string key="concept:name" value="inner"/></values></list>'
ORDERS = log(
    '<global scope="event"><string key="concept:name" value="DEFAULT"/></global>',
    trace(
        "k1",
        '<string key="channel" value="web"/>',
        event("pay &amp; go", "09:30:00.250Z", more='<float key="cost" value="1.234"/>' + NESTED),
        event("öffnen", "10:00:00+02:00", more='<float key="cost" value="2.500"/>'),
    ),
    trace("k2", event("öffnen", "11:00:00Z", more='<string key="org:resource" value="561"/>')),
)


def zipped(text):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("log.xes.gz", gzip.compress(text.encode()))
    return packed.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        ORDERS,
        "\n" + ORDERS,
        ORDERS.encode("utf-8-sig"),
        ORDERS.encode("utf-16"),
        ORDERS.replace('"1.0"', '"1.0" encoding="ISO-8859-1"').encode("latin-1"),
        gzip.compress(ORDERS.encode()),
        zipped(ORDERS),
    ],
    ids=range(7),
)
@pytest.mark.parametrize("piece", [50, 1 << 20])
def test_a_log_needs_no_options(write, monkeypatch, content, piece):
    monkeypatch.setattr(source, "_PIECE_BYTES", piece)
    assert read(write(content)) == ["öffnen pay & go", "öffnen"]


def test_attributes_are_columns(write):
    path = write(ORDERS)
    assert read(path, where="case:channel=web") == ["öffnen pay & go"]
    assert read(path, value="org:resource") == ["561"]
    assert load(path, value="cost", cuts=[2]).values.tolist() == [2.5, 1.234]


def test_each_trace_is_a_case(write):
    traces = [trace(name, event("a"), event("b")) for name in ("x", "x", None, "")]
    database = load(write(log(*traces, trace("idle"), event("loose"))))
    assert list(database.names) == ["x", "x (2)", "trace 3", "trace 4"]
    assert "1 trace with no event left out" in database.notes
    assert "1 event in no trace left out" in database.notes


def test_numbered_activities_at_even_times_are_events(write):
    hours = [1, 2, 3, 4, 5, 6, 7, 8, 8, 10]
    path = write(log(trace("k", *(event(str(hour), f"{hour:02}:00:00") for hour in hours))))
    assert read(path) == [" ".join(map(str, hours))]


def test_no_absence_is_invented(write):
    path = write(log(trace("k", event("a", "10:00:00"), event("b"), event("c", "11:00:00"))))
    assert read(path) == ["a b c"]
    assert "missing from 1 event" in load(path).account()
    assert read(path, time="time:timestamp") == ["a c"]
    assert read(write(log(trace("k", event("a"), event(None), event("c"))))) == ["a", "c"]


def test_lifecycle_transitions(write):
    steps = [("a", "START"), ("b", "start"), ("a", "COMPLETE"), ("c", None), ("d", "complete")]
    path = write(log(trace("k", *(event(name, None, step) for name, step in steps))))
    assert read(path) == ["a c d"]
    assert "lifecycle:transition=start" in load(path).account()
    assert "Never completed, and so left out: 'b'" in load(path).notes
    assert read(path, where="lifecycle:transition=start") == ["a b"]
    both = ["lifecycle:transition=start", "lifecycle:transition=complete"]
    assert read(path, where=both) == ["a b a c d"]
    shown = finish(Attempt(source.read_source(path), ReadOptions()), UNWATCHED)
    assert (shown.options.value, shown.database.notes) == ("concept:name", load(path).notes)
    own = write(log(trace("k", event("a", None, "Queued"), event("b", None, "Closed"))))
    assert read(own) == ["a b"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (log(trace("k", event("&x;")), prolog='<!DOCTYPE log [<!ENTITY x "y">]>'), "DOCTYPE"),
        (log(trace("k", event("&x;")), prolog='<!DOCTYPE log SYSTEM "log.dtd">'), "DOCTYPE"),
        (ORDERS[:-30], "cut off in line"),
        (log(trace("k")), "no trace with an event"),
        (log("<a>" * 2000), "deep"),
        (ORDERS.replace('"1.0"', '"1.0" encoding="none"'), "encoding"),
    ],
    ids=range(6),
)
def test_refusals(write, content, cause):
    with pytest.raises(InputError, match=cause):
        load(write(content))


@pytest.mark.parametrize(
    ("limit", "size"), [("SYMBOLS", 2), ("UNPACKED_BYTES", 300), ("COLUMNS", 2)]
)
def test_limits_hold(write, monkeypatch, limit, size):
    monkeypatch.setattr(limits, limit, size)
    with pytest.raises(InputError, match="more than the limit"):
        load(write(gzip.compress(ORDERS.encode()) + gzip.compress(b"\n")))


def test_progress_and_cancel(write, monkeypatch):
    monkeypatch.setattr(source, "_PIECE_BYTES", 100)
    reports = []
    with pytest.raises(CancelledError):
        load(write(ORDERS), progress=reports.append, cancel=lambda: len(reports) == 2)
    assert reports == [("Reading events", done, len(ORDERS.encode())) for done in (100, 200)]


def test_a_public_log():
    database = load(raw("sepsis.xes.gz"))
    assert (len(database), database.size) == (1050, 15214)
