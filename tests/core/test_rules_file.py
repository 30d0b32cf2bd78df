"""The rules file: its format, its faults, and saving into it."""

import tomllib
from dataclasses import replace
from fractions import Fraction

import polars as pl
import pytest

from onp_core import InputError, Pattern, check, learn, load, read_rules
from onp_core.base import limits
from onp_core.rules.file.reader import RuleList, rules_in
from onp_core.rules.file.writer import SeenFile, save_rules, text_of
from onp_core.rules.named import NamedRule
from onp_core.rules.rule import Rule
from tests import series
from tests.support import AWKWARD_SYMBOLS, ROOT

FIXTURES = ROOT / "tests" / "fixtures"
ORDERS = """case,time,step,channel,amount
1,03/03/2025 09:00,order,web,150
1,03/03/2025 09:10,OK,web,150
1,03/03/2025 10:00,pay,web,150
1,04/03/2025 10:00,ship,web,150
2,04/03/2025 09:00,order,phone,100
2,04/03/2025 10:00,pay,phone,100
3,05/03/2025 09:00,order,web,99.5
3,05/03/2025 09:30,waive,web,99.5
3,05/03/2025 10:00,pay,web,99.5
4,07/03/2025 09:00,order,web,20
4,07/03/2025 09:01,browse,web,20
4,07/03/2025 09:02,OK,web,20
4,10/03/2025 09:00,browse,web,20
"""


def counts(results):
    return [(each.broken, each.out_of, each.undecided, each.status) for each in results]


def test_version_1_keeps_its_meaning_for_a_log(write):
    rules = read_rules(FIXTURES / "rules1.toml")
    assert counts(check(write(ORDERS, "orders.csv"), rules)) == [
        (1, 3, 0, "broken"),  # a quarter of three allows none
        (1, 2, 0, "broken"),
        (1, 3, 0, "broken"),
        (1, 2, 0, "tolerated"),
        (1, 4, 0, "broken"),
        (1, 1, 0, "broken"),  # only case 1 has room for a step between, and no "waive" there
        (2, 4, 0, "broken"),
        (2, 4, 0, "broken"),
        (2, 11, 0, "broken"),
    ]
    assert (rules[0].name, rules[0].note) == ("Confirmed first", "Ask the call centre")


def test_version_1_keeps_its_meaning_for_a_series(tmp_path):
    frame = series.peaks({8: series.but(4, 1), 18: series.but(4, 1, 2)})
    meters = pl.concat(frame.with_columns(meter=pl.lit(name)) for name in "ab")
    meters.write_csv(tmp_path / "meters.csv")
    results = check(tmp_path / "meters.csv", read_rules(FIXTURES / "rules1_series.toml"))
    assert counts(results)[:2] == [(2, 4, 4, "broken"), (2, 6, 0, "broken")]
    assert results.to_frame("misses")["start"].dt.day().to_list()[:4] == [2, 4, 3, 3]
    assert results.database.alphabet == ("low", "high")
    assert results[2].broken


@pytest.mark.parametrize("name", ["rules1.toml", "rules1_series.toml"])
def test_a_file_is_saved_as_it_was_typed_and_means_the_same_when_written_afresh(name):
    rules = read_rules(FIXTURES / name)
    assert text_of(rules) == (FIXTURES / name).read_text("utf-8")
    bare = tuple(replace(each, written="") for each in rules)
    again = rules_in(text_of(RuleList(bare, rules.reading)))
    assert tuple(replace(each, written="") for each in again) == bare
    assert again.reading == rules.reading


STEPS = 'after = "a"\nexpect = ["b"]\n'
FAULTS = [
    (f"{STEPS}witin = 2", ["line 6, rule 1", "'witin'", "Did you mean 'within'?"]),
    (f'{STEPS}name = "Quick"\nwithin = "2 hours"', ["line 7", "'Quick'", 'Did you mean "2h"?']),
    (f'{STEPS}within = "30m"', ['Did you mean "30min"?']),
    (f'{STEPS}within = "soon"', ["line 6", "The units are s, min, h, d and w."]),
    (f'{STEPS}within = "5"', ["Give a unit"]),
    (f"{STEPS}within = 1h", ["line 6, is not TOML", "within = 1h"]),
    (f"{STEPS}within = -1", ["'within' is wrong", "at least 0"]),
    (f"{STEPS}within = true", ["'within' is wrong"]),
    (f"{STEPS}tolerate = 0.5", ['such as "1%"']),
    (f'{STEPS}tolerate = "120%"', ['"100%"']),
    (f'{STEPS}by = "cases"', ['"case" or "count"']),
    (f'{STEPS}by = "case"\nwithin = 3', ["line 6", "no 'within'"]),
    (f"{STEPS}where = 3", ['{ channel = "shop" }']),
    (f'{STEPS}allow_chance = "no"', ["true or false"]),
    (f'{STEPS}every = "1d"', ["'after' does not apply"]),
    (f'{STEPS}pattern = "a"', ["'after' does not apply"]),
    (f"{STEPS}\n[[rules]]", ["line 7", "Did you mean 'rule'?"]),
    (f'{STEPS}[reading]\nvalu = "x"', ["line 7", "Did you mean 'value'?"]),
    (f'{STEPS}[reading]\nsplit = "year"', ["line 7", "day, week, month"]),
    (f'{STEPS}[reading]\ndifferences = "no"', ["true or false"]),
    ('after = "a"\nexpect = []', ["line 5", "at least one symbol"]),
    ('after = "a"', ["line 3", "needs 'expect'"]),
    ('expect = ["b"]', ["needs 'after', 'before' or both"]),
    ("after = “a”", ["line 4, is not TOML", "straight quotes"]),
    ('pattern = "a [0,"', ["line 4", "Expected a gap"]),
    ('pattern = "{daily} !peak"\nlevels = [{ usual = 1, limt = 2 }]', ["Did you mean 'limit'?"]),
    ('pattern = "{daily} !peak"\nlevels = [{ usual = nan, limit = 2 }]', ["a number"]),
    ('pattern = "{stream} !*"\nlevels = [{ usual = 1, limit = 2 }]\nweek = [1]', ["7 rows"]),
    ("note = " + "[" * 5000, ["nested too deeply"]),
]


@pytest.mark.parametrize(("text", "phrases"), FAULTS, ids=range(len(FAULTS)))
def test_a_fault_is_named_with_its_place(onp, write, text, phrases):
    rules = write(f"version = 1\n\n[[rule]]\n{text}\n", "mine.toml")
    onp("check", write("ab\n"), "--rules", rules).refused("'mine.toml'", *phrases)


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        (f"version = 2\nnovelty = 1\n[[rule]]\n{STEPS}", "newer ONP Studio: it has version 2"),
        (f"[rule]\n{STEPS}", "double brackets"),
        ("version = 1\n", "holds no rule"),
        ("", "holds no rule"),
        (b"PK\x03\x04\x00\x00\x01\xff" * 9, "binary"),
    ],
)
def test_a_file_that_is_no_rules_is_refused(onp, write, content, phrase):
    onp("check", write("ab\n"), "--rules", write(content, "mine.toml")).refused("mine.toml", phrase)


def test_its_limits(write, monkeypatch):
    path = write(f"[[rule]]\n{STEPS}" * 3, "mine.toml")
    for limit in ("RULES", "RULES_BYTES"):
        monkeypatch.setattr(limits, limit, 2)
        with pytest.raises(InputError, match=r" 2\b"):
            read_rules(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_notepad(write, encoding):
    text = f'[[rule]]\nname = "Größe"\n{STEPS}'.replace("\n", "\r\n")
    assert read_rules(write(text.encode(encoding), "mine.toml"))[0].name == "Größe"


def test_any_text_survives(tmp_path):
    symbols = [*AWKWARD_SYMBOLS, "two\nlines", "esc\x1b", "back\\e", "[[rule]]", "'" * 3]
    rules = learn(load([symbols] * 40))
    note = 'One\n[[rule]]\n"""\n# two'
    rules = replace(rules, items=(replace(rules[0], note=note, name="=1+1"), *rules[1:]))
    rules.save(tmp_path / "r.toml")
    again = read_rules(tmp_path / "r.toml")
    assert [each.pattern.mentions for each in again] == [each.pattern.mentions for each in rules]
    assert (again[0].note, again[-1].pattern.mentions) == (note, set(symbols))


COMMENTED = """# Ours, since 2024
version = 1

# Why the first matters
[[rule]]
expect = 'b'   # the step
after = "a"
within = "1h"  # as agreed
note = \"\"\"Long.
[[rule]]
\"\"\"

# Why the second does
[[rule]]
name = "Second"
pattern = "b [0,2] !c"
"""


def changed(named, text):
    return replace(named, rule=Rule(Pattern.parse(text)))


def test_an_edit_changes_only_its_own_key():
    rules = rules_in(COMMENTED)
    first = changed(rules[0], "a [0,2h] !b")
    assert text_of(replace(rules, items=(first, rules[1]))) == COMMENTED.replace('"1h"', '"2h"')
    second = replace(changed(rules[1], "b [0,3] !c"), tolerate=Fraction(1, 200))
    text = text_of(replace(rules, items=(second,)))
    assert "# Why the second does" in text
    assert "first" not in text
    assert tomllib.loads(text)["rule"] == [
        {"name": "Second", "within": 3, "tolerate": "0.5%", "after": "b", "expect": ["c"]}
    ]


def test_saving_keeps_what_was_edited_in_the_file_meanwhile(write):
    ours = rules_in(COMMENTED)
    head, first, second = COMMENTED.split("\n\n")
    added = '[[rule]]\nname = "Theirs"\nevery = "1d"'
    theirs = [head + "\n# more", second.replace("0,2", "0,5").strip(), added, "# new\n" + first]
    path = write("\n\n".join(theirs) + "\ntolerate = '2%'", "r.toml")
    mine = NamedRule(Rule(Pattern.parse("c [0,1] !d")), name="Theirs")
    items = (changed(ours[0], "a [0,2h] !b"), replace(ours[1], note="Ours"), mine)
    seen = save_rules(replace(ours, items=items), path, SeenFile.of(path, COMMENTED, {}))
    assert seen.text.startswith(f"{theirs[0]}\n\n{theirs[1]}\n")
    assert [
        (each.name, str(each.pattern), each.note[:4], each.tolerate) for each in read_rules(path)
    ] == [
        ("Second", "b[0,5]¬c", "Ours", 0),
        ("Theirs", "{stream} ¬*", "", 0),
        ("", "a[0,2h]¬b", "Long", Fraction(1, 50)),
        ("Theirs", "c[0,1]¬d", "", 0),
    ]


def test_either_side_may_delete_a_rule_but_not_from_another_file(write):
    ours = rules_in(COMMENTED)
    head, first, _ = COMMENTED.split("\n\n")
    for name, count in (("r.toml", 0), ("other.toml", 2)):
        path = write(f"{head}\n\n{first}", name)
        save_rules(
            replace(ours, items=ours.items[1:]),
            path,
            SeenFile.of(path.with_stem("r"), COMMENTED, {}),
        )
        assert len(read_rules(path)) == count


def test_reading_options_that_were_changed_by_hand_stay_until_ours_change(tmp_path):
    path, ours = tmp_path / "r.toml", {"value": "a", "cuts": [1.0], "rename": {"a": "low"}}
    seen = save_rules(RuleList((), ours), path)
    path.write_text(seen.text.replace('"a"', '"b"') + 'missing = ["?"]  # why\n')
    for _ in range(2):
        seen = save_rules(RuleList((), {"value": "a", "cuts": [2.0]}), path, seen)
        assert read_rules(path).reading == {"value": "b", "cuts": [2], "missing": ["?"]}
    assert "# why" in seen.text


def test_saving_never_replaces_what_it_cannot_read(write):
    path = write(COMMENTED + "oops", "r.toml")
    with pytest.raises(InputError, match="would be lost"):
        learn(load([["a", "b"]] * 40)).save(path)
    assert path.read_text() == COMMENTED + "oops"
