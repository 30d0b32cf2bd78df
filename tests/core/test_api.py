"""The Python front: keywords, docstrings, and errors in its own spelling."""

import doctest
import inspect
import pickle
import shutil

import pytest

import onp_core
from onp_core.base.setting import settings_of
from onp_core.baselines.methods import Plan, PlanKeywords
from onp_core.mining.request import MiningKeywords, Request
from onp_core.model.binning import BinKeywords, BinOptions
from onp_core.reading.options import ReadKeywords, ReadOptions
from onp_core.results.filters import Filter, FilterKeywords
from onp_core.results.shuffling import Shuffling, ShufflingKeywords
from tests.support import EXAMPLE, ROOT

PUBLIC = [getattr(onp_core, name) for name in onp_core.__all__]
FUNCTIONS = [
    *(each for each in PUBLIC if inspect.isfunction(each)),
    onp_core.MiningResult.to_frame,
    onp_core.MiningResult.to_pandas,
    onp_core.SequenceDatabase.from_sequences,
]


@pytest.fixture(scope="module")
def db():
    return onp_core.load([EXAMPLE * 9])


@pytest.fixture(scope="module")
def result(db):
    return onp_core.mine(db, (0, 2), 26)


@pytest.mark.parametrize(
    ("group", "keywords"),
    [
        (ReadOptions, ReadKeywords),
        (BinOptions, BinKeywords),
        (Request, MiningKeywords),
        (Shuffling, ShufflingKeywords),
        (Filter, FilterKeywords),
        (Plan, PlanKeywords),
    ],
)
def test_an_editor_offers_every_setting(group, keywords):
    declared = {each.keyword for each in settings_of(group)} - {"gap", "minsup"}
    assert set(keywords.__annotations__) == declared


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_docstrings_give_every_parameter(function):
    parameters = set(inspect.signature(function).parameters) - {"self"}
    assert [name for name in parameters if f"    {name}: " not in function.__doc__] == []
    assert ">>> " in function.__doc__


def test_docstring_examples_run(tmp_path, monkeypatch):
    shutil.copy(ROOT / "tests" / "fixtures" / "version1.onp", tmp_path / "study.onp")
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner()
    for each in [*FUNCTIONS, *filter(inspect.isclass, PUBLIC)]:
        examples = doctest.DocTestParser().get_doctest(
            each.__doc__, {"onp_core": onp_core}, each.__name__, None, None
        )
        runner.run(examples)
    assert runner.tries > len(FUNCTIONS)
    assert not runner.failures


def test_a_misspelt_keyword_is_an_error(db, result):
    for call, hint in [
        (lambda: result.to_frame(scores=True), "score"),
        (lambda: result.to_pandas(shufles=19), "shuffles"),
        (lambda: onp_core.mine(db, (0, 2), 9, max_lenght=2), "max_length"),
        (lambda: onp_core.predict(db, (0, 2), 9, empty_gap=True), "empty_gaps"),
        (lambda: onp_core.compare(db, (0, 2), 9, method="e-NSP"), "methods"),
        (lambda: onp_core.load([1], cut=[1]), "cuts"),
    ]:
        with pytest.raises(TypeError, match=f"Did you mean {hint}\\?") as caught:
            call()
        assert isinstance(caught.value, onp_core.InputError)


@pytest.mark.parametrize(
    "filters",
    [
        {"kind": "negative", "min_length": 3},
        {"present": "A", "negated": "G"},
        {"find": "!T"},
        {"only": "closed"},
        {"significant_only": True, "shuffle": "plain", "shuffles": 19},
        {"min_utility": 30},
    ],
)
def test_frames_have_the_filters_of_the_command(onp, write, result, filters):
    flags = [
        f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")
        for name, value in filters.items()
    ]
    rows = onp("mine", write(EXAMPLE * 9), "--gap", 0, 2, "--minsup", 26, *flags).rows
    assert 0 < len(rows) < len(result)
    assert result.to_frame(**filters)["pattern"].to_list() == [row["pattern"] for row in rows]
    frame = result.to_pandas(**filters)
    assert list(frame.columns) == list(rows[0])
    assert frame.support.tolist() == [int(row["support"]) for row in rows]


def test_long_calls_report_and_stop(db, result):
    for call in [
        lambda **control: onp_core.predict(db, (0, 2), 18, **control),
        lambda **control: onp_core.backtest(db, (0, 2), 18, **control),
        lambda **control: onp_core.compare(db, (0, 2), 27, methods="ONP-ALL", **control),
        lambda **control: result.to_frame(score=True, **control),
    ]:
        reports = []
        call(progress=reports.append)
        assert isinstance(reports[0], onp_core.Progress)
        with pytest.raises(onp_core.CancelledError):
            call(cancel=lambda: True)


def test_slices_and_rows(db, result):
    assert result[:2] == [result[0], result[1]]
    assert result[::-1] == list(result)[::-1]
    assert len(onp_core.match(db, result[4])) == result[4].support


def test_data_that_was_not_loaded_points_to_load():
    for call in (onp_core.mine, onp_core.predict, onp_core.backtest, onp_core.compare):
        with pytest.raises(onp_core.InputError, match=r"onp_core\.load"):
            call(["ABC"], (0, 2), 1)
    with pytest.raises(onp_core.InputError, match=r"onp_core\.load"):
        onp_core.match("ABC", "A")


def test_each_front_spells_the_setting_its_own_way(onp, write):
    path = write("t,v\n01/02/2024,a\n01/03/2024,b", "dates.csv")
    with pytest.raises(onp_core.InputError, match="date_order='dmy' or") as caught:
        onp_core.load(path)
    assert caught.value.setting == "date_order"
    onp("convert", path).refused("--date-order dmy or --date-order mdy")


def test_errors_survive_the_way_to_another_process(db):
    for call in (lambda: onp_core.load([1.5]), lambda: onp_core.match(db, "A[")):
        with pytest.raises(onp_core.InputError) as caught:
            call()
        copy = pickle.loads(pickle.dumps(caught.value))
        assert (type(copy), str(copy), vars(copy)) == (
            caught.type,
            str(caught.value),
            vars(caught.value),
        )
