"""What the releases so far document. Entries here are never changed or removed."""

import inspect
import pickle
import re
import subprocess
import sys
import threading

import pytest

import onp_core
from onp_core.cli import main
from tests.support import EXAMPLE, ROOT

NAMES = """CancelledError Gap InputError MiningResult Occurrence Occurrences Pattern Progress Row
SequenceDatabase backtest compare exceptions load match mine open_project predict suggest_gap
ClockGap Finding Findings findings"""
LOADING = """alphabet bins cancel columns cuts date_order decimal encoding flags flatten format
group header holes labels missing progress sampling separator sheet split time time_format timezone
value where attributes every_row leave_out rename"""
MINING = "top empty_gaps max_length max_patterns max_memory_mb weak strong negatable"
MINING += " time_limit progress cancel"
# Each call's positional parameters in order, then its keywords.
CALLS = {
    onp_core.load: ("source", LOADING),
    onp_core.findings: ("db top", "outcome progress cancel"),
    onp_core.mine: ("db gap minsup", f"{MINING} threads"),
    onp_core.match: ("db pattern", "empty_gaps strong"),
    onp_core.exceptions: ("db pattern", "strong empty_gaps"),
    onp_core.suggest_gap: ("db", "clock"),
    onp_core.predict: ("db gap minsup", f"{MINING} at"),
    onp_core.backtest: ("db gap minsup", f"{MINING} earlier"),
    onp_core.compare: ("db gap minsup", f"{MINING} methods parts nsp_minsup rnsp_minsup"),
    onp_core.open_project: ("path", ""),
    onp_core.SequenceDatabase.from_sequences: ("sequences alphabet", ""),
    onp_core.MiningResult.to_frame: (
        "self",
        "score weights only shuffle shuffles seed outcome sentences notes",
    ),
}
READING_FLAGS = """--alphabet --bins --columns --cuts --date-order --decimal --encoding --flags
--flatten --format --group --header --help --holes --labels --missing --output
--sampling --separator --sheet --split --time --time-format --timezone --value
--where -h -o --attributes --every-row --leave-out --rename"""
MINING_FLAGS = """--empty-gaps --gap --max-length --max-memory --max-patterns --minsup
--negatable --strong --top --weak --time-limit"""
FLAGS = {
    "mine": [
        READING_FLAGS,
        MINING_FLAGS,
        (
            "--find --kind --min-length --min-utility --negated --only --present --score --seed "
            "--shuffle --shuffles --significant-only --table --threads --weights "
            "--notes --outcome --sentences"
        ),
    ],
    "match": [READING_FLAGS, "--empty-gaps --exceptions --strong --outcome"],
    "findings": [READING_FLAGS, "--outcome --table --top"],
    "convert": [READING_FLAGS],
    "gaps": [READING_FLAGS, "--empty-gaps --exact --strong --clock"],
    "predict": [READING_FLAGS, MINING_FLAGS, "--at"],
    "backtest": [READING_FLAGS, MINING_FLAGS, "--earlier"],
    "compare": [
        READING_FLAGS,
        MINING_FLAGS,
        "--methods --nsp-minsup --parts --rnsp-minsup --table --time-limit",
    ],
    "reproduce": ["--help --output --time-limit -h -o"],
}
CHOICES = {
    "--format": "table characters words numbers fasta spmf workbook parquet",
    "--date-order": "dmy mdy ymd",
    "--sampling": "regular events",
    "--holes": "break skip fill",
    "--shuffle": "pairs plain",
    "--kind": "all positive negative",
    "--only": "minimal closed maximal",
    "--table": "patterns positions features",
}
SETTINGS = "--gap 0 2 --minsup 9"
PATTERN_COLUMNS = "pattern support length negations sequences kept"
FINDING_COLUMNS = "kind pattern support out_of sentence mostly sequences undecided chance similar"
METHOD_COLUMNS = "method status patterns positive negative candidates seconds symbols minsup note"
# Later releases may add columns after these.
COLUMNS = {
    f"mine {SETTINGS}": PATTERN_COLUMNS,
    f"mine {SETTINGS} --score": f"{PATTERN_COLUMNS} surprise significant",
    f"mine {SETTINGS} --weights a=2": f"{PATTERN_COLUMNS} utility",
    f"mine {SETTINGS} --score --weights a=2": f"{PATTERN_COLUMNS} surprise significant utility",
    f"mine {SETTINGS} --sentences": f"{PATTERN_COLUMNS} held sentence",
    "findings": FINDING_COLUMNS,
    "findings --table cases": "sequence",
    f"mine {SETTINGS} --table positions": "length first place holds patterns",
    f"mine {SETTINGS} --table features": "sequence a b",
    "match a[0,2]!cb": "sequence positions start end",
    "match a[0,2]!ab --exceptions": "sequence positions start end",
    "convert": "sequence position symbol time value",
    "gaps": "gap minsup patterns",
    f"predict {SETTINGS}": "pattern predicts earliest latest confidence cases",
    f"backtest {SETTINGS}": "method coverage accuracy accuracy_on_shared",
    f"compare {SETTINGS} --methods ONP-Miner": METHOD_COLUMNS,
}


def help_of(command, capfd):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    return capfd.readouterr().out


def test_names():
    assert set(NAMES.split()) <= set(onp_core.__all__) <= set(dir(onp_core))
    assert issubclass(onp_core.InputError, ValueError)


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.__name__)
def test_parameters(call):
    positional, keywords = (text.split() for text in CALLS[call])
    parameters = inspect.signature(call).parameters
    leading = list(parameters.values())[: len(positional)]
    assert [each.name for each in leading if each.kind is each.POSITIONAL_OR_KEYWORD] == positional
    assert set(keywords) <= set(parameters)
    added = set(parameters) - set(positional)
    assert [name for name in added if parameters[name].default is inspect.Parameter.empty] == []


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command, capfd):
    offered = re.findall(r"(?:^  |, )(--?[a-z-]+)", help_of(command, capfd), re.MULTILINE)
    assert set(" ".join(FLAGS[command]).split()) <= set(offered)


def test_choices(capfd):
    text = help_of("mine", capfd)
    for flag, choices in CHOICES.items():
        offered = re.search(rf"^  {flag} (\S+)", text, re.MULTILINE)[1]
        assert set(choices.split()) <= set(re.findall(r"\w+", offered))


@pytest.mark.parametrize("command", COLUMNS)
def test_columns(onp, write, command):
    rows = [f"2024-01-{1 + hour // 24:02} {hour % 24:02}:00,{hour % 3}" for hour in range(48)]
    path = write("\n".join(["time,value", *rows]), "series.csv")
    name, *options = command.split()
    ran = onp(name, path, *options, "--cuts", "0.5,1.5")
    assert ran.status == 0, ran.err
    released = COLUMNS[command].split()
    assert ran.out.splitlines()[0].split(",")[: len(released)] == released


def test_exit_statuses(onp, write):
    path = write(EXAMPLE)
    assert onp("mine", path, "--gap", 0, 2, "--minsup", 3).status == 0
    assert onp("mine", path, "--gap", 2, 0, "--minsup", 3).status == 2
    assert onp("mine", path, "--gap", 0, 2, "--minsup", 1, "--max-patterns", 9).status == 3


def test_attributes():
    db = onp_core.load([EXAMPLE * 9])
    result = onp_core.mine(db, (0, 2), 27)
    found = onp_core.match(db, "A[0,2]C")
    project = onp_core.open_project(ROOT / "tests" / "fixtures" / "version1.onp")
    tested = onp_core.backtest(db, (0, 2), 18)
    listed = onp_core.findings(onp_core.load(["abc"] * 95 + ["ac"] * 5))
    for value, kind, names in [
        (listed, onp_core.Findings, "notes database outcome items of_pattern"),
        (listed[0], onp_core.Finding, "kind pattern support out_of sentence mostly undecided"),
        (
            listed.of_pattern(listed[0].pattern),
            onp_core.Finding,
            "chance rates occurrences similar",
        ),
        (project.stars[0], object, "pattern note"),
        (db, onp_core.SequenceDatabase, "size alphabet notes sequence __len__"),
        (result, onp_core.MiningResult, "longer_patterns candidates complete warning to_frame"),
        (result[4], onp_core.Row, "pattern support"),
        (result[4].pattern, onp_core.Pattern, "symbols absent gap before after"),
        (found, onp_core.Occurrences, "__len__ __iter__ undecided"),
        (found[0], onp_core.Occurrence, "sequence positions"),
        (onp_core.suggest_gap(db), object, "gap reason"),
        (onp_core.predict(db, (0, 2), 18, at=(1, 121))[0], object, "symbol earliest confidence"),
        (tested.trials[0], object, "method coverage accuracy accuracy_on_shared"),
        (
            onp_core.compare(db, (0, 2), 27, methods=["ONP-ALL"])[0],
            object,
            f"frame {METHOD_COLUMNS}",
        ),
        (project, object, "database request stars"),
        (project.result, onp_core.MiningResult, "to_frame"),
    ]:
        assert isinstance(value, kind)
        assert [name for name in names.split() if not hasattr(value, name)] == []
    assert onp_core.Progress("Mining", 1, 2)._asdict() == {
        "message": "Mining",
        "done": 1,
        "total": 2,
    }
    assert onp_core.Gap(0, None) == (0, None)


def test_cancelling():
    stop = threading.Event()
    stop.set()
    assert not onp_core.mine(onp_core.load([EXAMPLE]), (0, 2), 2, cancel=stop).complete
    with pytest.raises(onp_core.CancelledError):
        onp_core.load([1, 2, 3], cuts=[2], cancel=lambda: True)


OLD_PATHS = {
    "control": "Progress",
    "database": "SequenceDatabase",
    "discovery.finding": "Finding Findings",
    "errors": "CancelledError InputError",
    "gaps": "ClockGap Gap",
    "mining.matching": "Occurrence Occurrences",
    "pattern": "Pattern",
    "version": "__version__",
}


def test_the_modules_that_held_the_public_names():
    """In a new process, since the order of imports matters."""
    script = ["import onp_core"]
    for module, names in OLD_PATHS.items():
        for name in names.split():
            script += [f"from onp_core.{module} import {name}", f"assert {name} is onp_core.{name}"]
    script += ["from onp_core import findings", "assert not findings(onp_core.load(['abc']))"]
    subprocess.run([sys.executable, "-c", "\n".join(script)], check=True, cwd=ROOT)


def test_a_pickle_that_names_an_old_module():
    pattern = onp_core.Pattern.parse("a[0,2]!bc")
    old = (ROOT / "tests" / "fixtures" / "pattern.pickle").read_bytes()  # as a release wrote it
    assert b"onp_core.pattern" in old
    assert pickle.loads(old) == pattern
