import errno
import io
import json
import os
import random
import subprocess
import sys
import time
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from onp_core import InputError, Pattern, load, open_project
from onp_core.base import limits
from onp_core.cli.recipe import command_line, python_code
from onp_core.project.writer import save_project
from onp_core.results.surprise import scored
from tests.support import ROOT, pasted, read_csv

VERSION_1 = ROOT / "tests" / "fixtures" / "version1.onp"


def test_version_1_opens_whole():
    project = open_project(VERSION_1)
    database, table = project.database, project.mined.table
    assert (len(database), database.size, database.cuts) == (12, 288, (1500, 3000, 4500))
    assert database.alphabet == ("low", "medium", "high", "rush", "closed")
    assert (database.name(1), str(database.times[25]), database.step) == (
        "2025-01-02",
        "2025-01-02T01:00:00.000000",
        3600,
    )
    assert project.data.values.tolist() == database.values.tolist()
    assert (project.origin.options.split, project.origin.options.missing) == ("day", ("-1",))
    assert (project.request.gap, project.request.minsup, project.request.weak) == (
        (1, 2),
        "5%",
        ("rush",),
    )
    assert (project.weights, project.shuffling.shuffles) == ((("low", 2.5),), 19)
    assert [(str(star.pattern), star.note) for star in project.stars] == [
        ("low [1,2] ¬rush medium", "Morning <b>&")
    ]
    view = project.view
    assert (view.tab, view.current_match, view.point, view.span) == ("Positions", 2, 100, (10, 58))
    assert (view.arrangement.sort_by, view.arrangement.filter.kind, project.selection) == (
        "held",
        "negative",
        project.stars[0].rule,
    )
    assert len(table.scores.surprise) == len(project.result) > 20


def test_onp_mine_repeats_a_project(onp):
    project = open_project(VERSION_1)
    rows = onp("mine", VERSION_1).rows
    assert [(row["pattern"], int(row["support"])) for row in rows] == [
        (str(each.pattern), each.support) for each in project.result
    ]
    assert [float(row["surprise"] or "nan") for row in rows] == pytest.approx(
        scored(project.mined.table, project.shuffling).scores.surprise, abs=1e-5, nan_ok=True
    )
    assert "utility" in rows[0]
    assert len(onp("mine", VERSION_1, "--top", 3).rows) < len(rows)
    assert onp("match", VERSION_1, "low").rows
    with pytest.raises(InputError, match="open_project"):
        load(VERSION_1)
    onp("mine", VERSION_1, "--cuts", 1).refused("--cuts does not apply")


def test_the_copied_command_and_python_repeat_the_analysis(onp, tmp_path, monkeypatch):
    source = tmp_path / "it's traffic.csv"
    source.write_bytes(VERSION_1.with_name("version1_source.csv").read_bytes())
    project = open_project(VERSION_1)
    project = replace(project, origin=replace(project.origin, path=str(source)))
    monkeypatch.chdir(tmp_path)
    assert onp(*pasted(command_line(project))[1:]).status == 0
    save_project(project, "again.onp")
    assert read_csv("patterns.csv") == onp("mine", "again.onp").rows
    names = {}
    exec(python_code(project), names)
    assert names["patterns"]["pattern"].to_list() == [
        row["pattern"] for row in read_csv("patterns.csv")
    ]
    source.write_text("changed")
    assert "has changed since" in onp("mine", "again.onp").err


def tampered(tmp_path, change):
    with zipfile.ZipFile(VERSION_1) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["project.json"])

    def rewrite(name, edit):
        np.save(stream := io.BytesIO(), edit(np.load(io.BytesIO(members[name]))), allow_pickle=True)
        members[name] = stream.getvalue()

    change(manifest, rewrite)
    with zipfile.ZipFile(path := tmp_path / "tampered.onp", "w") as archive:
        for name, content in {**members, "project.json": json.dumps(manifest)}.items():
            archive.writestr(name, content)
    return path


def symbols(manifest):
    return manifest["sequences"][1]["symbols"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda m, _: m.update(version=9), "newer ONP Studio"),
        (lambda m, _: m.update(format="other"), "not an ONP Studio project"),
        (lambda m, _: m.update(database=7), "data that it does not hold"),
        (lambda m, _: m.update(database=0), "symbols are missing"),
        (lambda m, _: m.pop("request"), "request"),
        (lambda m, _: m["request"].update(minsup="many"), "minsup must be"),
        (lambda m, _: symbols(m).update(codes="absent.npy"), "absent.npy"),
        (lambda m, _: symbols(m).update(cuts=[1]), "cuts do not fit"),
        (lambda m, r: r(symbols(m)["codes"], lambda a: a + 5), "out of range"),
        (lambda m, r: r(symbols(m)["codes"], lambda a: a.astype(np.int64) + 2**32), "out of range"),
        (lambda m, r: r(symbols(m)["codes"], lambda a: a[1:]), "does not fit"),
        (lambda m, r: r(symbols(m)["codes"], lambda a: a.astype(object)), "wrong type"),
        (lambda m, r: r(m["sequences"][0]["offsets"], lambda a: a[::-1]), "offsets"),
        (lambda m, r: r(m["sequences"][0]["values"], lambda a: a * np.nan), "no usable number"),
        (lambda m, r: r(m["result"]["levels"][1][0], lambda a: a + 90), "out of range"),
        (lambda m, r: r(m["result"]["levels"][1][0], lambda a: a * 0 - 1), "lacks a symbol"),
        (lambda m, r: r(m["result"]["levels"][1][1], lambda a: a[1:]), "does not fit"),
        (lambda m, r: r(m["result"]["forms"], lambda a: a[::-1]), "positive form"),
    ],
)
def test_inconsistent_files_are_refused(tmp_path, change, cause):
    with pytest.raises(InputError, match=cause):
        open_project(tampered(tmp_path, change))


def test_cut_off_foreign_flipped_and_oversized_files(onp, write, monkeypatch):
    whole, rng = VERSION_1.read_bytes(), random.Random(0)
    for content in (b"", b"a,b\n1,2\n", whole[: len(whole) // 2], whole[:-5]):
        onp("mine", write(content, "bad.onp")).refused("cut off, or is not")
    expected, refused = list(open_project(VERSION_1).result), 0
    for _ in range(200):
        flipped = bytearray(whole)
        flipped[rng.randrange(len(whole))] ^= 1 << rng.randrange(8)
        try:
            assert list(open_project(write(bytes(flipped), "bad.onp")).result) == expected
        except InputError:
            refused += 1
    assert refused > 100
    monkeypatch.setattr(limits, "PROJECT_BYTES", 1000)
    onp("mine", VERSION_1).refused("unpacks to", "limit of 1,000")


@pytest.mark.parametrize(
    ("call", "code"), [("os.fsync", errno.ENOSPC), ("os.replace", errno.EROFS)]
)
def test_a_failed_save_leaves_the_old_file(write, monkeypatch, call, code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    path, project = write("old", "work.onp"), open_project(VERSION_1)
    monkeypatch.setattr(call, fail)
    with pytest.raises(InputError, match=os.strerror(code).lower()):
        save_project(project, path)
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]


SAVE_FOR_EVER = """
import sys
from onp_core import open_project
from onp_core.project.writer import save_project
project = open_project(sys.argv[1])
print(flush=True)
while True:
    save_project(project, sys.argv[1])
"""


def test_being_killed_while_saving(tmp_path):
    project, path, rng = open_project(VERSION_1), tmp_path / "work.onp", random.Random(0)
    nameless = replace(project.database, names=None)  # spares each process importing polars
    save_project(replace(project, data=nameless, database=nameless, mined=None), path)
    for _ in range(50):
        with subprocess.Popen(
            [sys.executable, "-c", SAVE_FOR_EVER, path], stdout=subprocess.PIPE, cwd=ROOT
        ) as saver:
            assert saver.stdout.readline()
            time.sleep(rng.uniform(0, 0.02))
            saver.kill()
        assert open_project(path).stars[0].pattern == Pattern.parse("low [1,2] !rush medium")
    assert list(tmp_path.glob(".*.tmp")), "no kill came in the middle of a save"
