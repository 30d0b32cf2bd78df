"""XES event logs."""

import gzip
import io
import random
import zipfile
from xml.etree import ElementTree

import pytest

from onp_core import CancelledError, InputError, load
from onp_core.base import limits
from onp_core.base.control import UNWATCHED
from onp_core.reading.files import source
from onp_core.reading.formats import xml_text
from onp_core.reading.options import ReadOptions
from onp_core.reading.pipeline import open_source
from tests.support import guessed, raw
from tests.xes import event, field, log, trace


def read(path, **options):
    database = load(path, **options)
    return [" ".join(database.sequence(index)) for index in range(len(database))]


NESTED = '<list key="l"><values><string key="concept:name" value="inner"/></values></list>'
TRACES = (
    '<global scope="event"><string key="concept:name" value="DEFAULT"/></global>',
    trace(
        "k1",
        '<string key="channel" value="web"/>',
        event("pay &amp; go", "09:30:00.250Z", more='<float key="cost" value="1.234"/>' + NESTED),
        event("öffnen", "10:00:00+02:00", more='<float key="cost" value="2.500"/>'),
    ),
    trace("k2", event("öffnen", "11:00:00Z", more='<string key="org:resource" value="561"/>')),
)
ORDERS = log(*TRACES)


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
        log(*TRACES, encoding="ISO-8859-1").encode("latin-1"),
        log(*TRACES, encoding="UTF-16").encode(),
        log(*TRACES, encoding="UTF-8").encode("utf-16-le"),
        log(*TRACES, prolog="<!DOCTYPE log>"),
        gzip.compress(ORDERS.encode()),
        zipped(ORDERS),
    ],
    ids=range(10),
)
@pytest.mark.parametrize("piece", [50, 1 << 20])
def test_a_log_needs_no_options(write, monkeypatch, content, piece):
    monkeypatch.setattr(source, "_PIECE_BYTES", piece)
    monkeypatch.setattr(xml_text, "_BATCH_BYTES", piece)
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
    shown = guessed(path)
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
        (log(*TRACES, encoding="none"), "'none' text. Name its encoding"),
        (log(*TRACES, encoding="hex"), "'hex' text"),
        (ORDERS.encode("latin-1"), "'utf-8' text. Name its encoding"),
        (log(trace("k", event("&x;"))), "line 3: undefined entity"),
        (log("<trace><event></trace></event>"), "line 3: mismatched tag"),
        (ORDERS + ORDERS, "junk after"),
        ('<log><object-types/><events><event id="1"/></events></log>', "OCEL"),
    ],
    ids=range(12),
)
def test_refusals(write, content, cause):
    with pytest.raises(InputError, match=cause):
        load(write(content))


@pytest.mark.parametrize(
    ("limit", "size"), [("SYMBOLS", 2), ("UNPACKED_BYTES", 300), ("COLUMNS", 2), ("TAG_BYTES", 3)]
)
def test_limits_hold(write, monkeypatch, limit, size):
    monkeypatch.setattr(limits, limit, size)
    monkeypatch.setattr(source, "_PIECE_BYTES", 50)
    monkeypatch.setattr(xml_text, "_BATCH_BYTES", 50)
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


def declared(*fields, scope="event"):
    return f'<global scope="{scope}">{"".join(fields)}</global>'


def test_a_global_default_fills_in_unless_it_is_a_placeholder(write):
    defaults = [
        field("lifecycle:transition", "start"),
        field("org:resource", "system"),
        field("concept:name", "name"),
        field("time:timestamp", "1970-01-01T00:00:00Z", "date"),
    ]
    ann = field("org:resource", "ann")
    events = [event("a"), event("a", "09:00:00", "complete", ann), event("b", None, "complete")]
    path = write(
        log(
            declared(*defaults),
            declared(field("channel", "post"), scope="trace"),
            trace("k", *events, event(None, None, "complete"), event("c", None, "complete")),
            trace("m", field("channel", "web"), event("d", None, "complete")),
        )
    )
    assert read(path, where="case:channel=post") == ["a b", "c"]
    assert read(path, value="org:resource")[0] == "ann system system system"
    assert (
        "5 events with no org:resource got the log's default"
        in load(path, value="org:resource").account()
    )
    assert load(path).times is None


def test_classifiers(write):
    steps = [field("Job type", job) + field("Desk", desk) for job, desk in ("ax", "by")]
    classifiers = [
        '<classifier name="Gone" keys="Nothing"/>',
        '<classifier name="Both" keys="Job type Desk"/>',
        """<classifier name="Job" keys="'Job type'"/>""",
    ]
    path = write(log(*classifiers, trace("k", *(event(None, more=each) for each in steps))))
    assert (read(path), read(path, value="Job")) == (["a+x b+y"], ["a b"])


@pytest.mark.parametrize(
    ("transitions", "expected"),
    [
        ("schedule assign complete", "2"),
        ("complete withdraw ate_abort", "0"),
        ("schedule start schedule", "1"),
        ("complete autoskip complete", "0 2"),
        ("schedule schedule schedule", "0 1 2"),
        ("complete unknown complete", "0 1 2"),
        ("Started Waiting Completed", "0 1 2"),
    ],
)
def test_the_lifecycle_model(write, transitions, expected):
    events = (event(str(at), None, each) for at, each in enumerate(transitions.split()))
    assert read(write(log(trace("k", *events)))) == [expected]


def test_the_guess_joins_a_transition_that_tells_the_steps(onp, write):
    steps = [("Open", "New"), ("Open", "Waiting"), ("Done", "Fixed"), ("Done", "Closed")]
    path = write(log(trace("k", *(event(name, None, step) for name, step in steps))), "a.xes")
    shown = guessed(path).database
    assert shown.sequence(0) == ["Open+new", "Open+waiting", "Done+fixed", "Done+closed"]
    said = onp("findings", path).err
    assert "--value concept:name+lifecycle:transition" in said
    assert "together with its lifecycle transition" in said
    assert read(path) == ["Open Open Done Done"]
    assert len(onp("match", path, "Open [0,0] Done").rows) == 1
    assert len(onp("match", path, '"Open+new" [0,2] "Done+fixed"').rows) == 1


def test_the_events_of_a_log_can_be_counted(write):
    traces = [trace(name, event("a", "09:10:00"), event("b", "11:10:00")) for name in "km"]
    assert load(write(log(*traces)), every="1h:count", cuts=[1]).values.tolist() == [2, 0, 2]


VALUES = ["a", "a>b", "/>", "é&amp;", "&#x41;&#128;&#10;", "two\r\n\tlines", "!?", "", "key='z'"]
ASIDES = ["", " ", "\r\n", "<!-- <event> -->", "<?x <trace>?>", "<![CDATA[</log>]]>", "a > b"]


def random_log(rng):
    def attribute():
        fields = [f'key = "{rng.choice("klm")}"', f'value="{rng.choice(VALUES)}"', "note='\"/>'"]
        rng.shuffle(fields)
        name = rng.choice(["string", "x:string", "id", "list"])
        end = rng.choice(["/>", " />", f"></{name} >", f">{field('k', 'inner')}</{name}>"])
        return f"<{name}\n{' '.join(fields)}{end}{rng.choice(ASIDES)}"

    def some(make):
        return "".join(make() for _ in range(rng.randrange(4)))

    def events():
        return some(lambda: rng.choice(["<event/>", f"<event>{some(attribute)}</event>"]))

    traces = some(lambda: f"<trace>{some(attribute)}{events()}{some(attribute)}</trace>{events()}")
    return f'<log xmlns:x="u">{some(attribute)}<trace><event/></trace>{traces}</log>'


def by_the_tree(text):
    def fields(element, prefix):
        plain = (each for each in element if each.tag in ("string", "{u}string", "id"))
        return {prefix + each.get("key"): each.get("value") for each in plain}

    return [
        fields(own, "") | fields(case, "case:")
        for case in ElementTree.fromstring(text).findall("trace")
        for own in case.findall("event")
    ]


def by_the_reader(text):
    given = source.Source("a.xes", text.encode())
    table = open_source(given, ReadOptions(format="xes")).content
    frame = table.fetch(list(range(table.width)), UNWATCHED)
    columns = {name: frame[str(at)] for at, name in enumerate(table.names) if at}
    return [
        {name: cells[row] for name, cells in columns.items() if cells[row] is not None}
        for row in range(len(frame))
    ]


@pytest.mark.parametrize("seed", range(40))
def test_the_reader_agrees_with_a_whole_tree(monkeypatch, seed):
    rng = random.Random(seed)
    monkeypatch.setattr(source, "_PIECE_BYTES", rng.choice([37, 211]))
    monkeypatch.setattr(xml_text, "_BATCH_BYTES", rng.choice([100, 1 << 20]))
    text = random_log(rng)
    assert by_the_reader(text) == by_the_tree(text)


@pytest.mark.parametrize("seed", range(10))
def test_what_a_tree_parser_refuses_is_refused(seed):
    rng, refused = random.Random(seed), 0
    text = "<log>" + "".join(TRACES) + "</log>"
    for _ in range(25):
        at = rng.randrange(len(text))
        typo = (
            text[:at]
            + rng.choice(["", "<", ">", '"', "&", "/", "\x01"])
            + text[at + rng.randrange(2) :]
        )
        try:
            ElementTree.fromstring(typo)
        except ElementTree.ParseError:
            refused += 1
            with pytest.raises(InputError, match="damaged or cut off in line"):
                by_the_reader(typo)
    assert refused > 10
