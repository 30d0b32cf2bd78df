"""JSON, lists in brackets, SPMF's variants, packed files, and what is refused by name."""

import bz2
import gzip
import io
import json
import lzma
import pickle
import sqlite3
import tarfile
import zipfile
from contextlib import closing

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from onp_core import CancelledError, InputError, load
from onp_core.base import limits
from onp_core.reading.files.source import Source
from onp_core.reading.formats import json_text
from onp_core.reading.options import ReadOptions
from onp_core.reading.pipeline import open_source, to_sequences
from tests.support import spelled

RECORDS = [
    {"user": "u1", "at": "2024-05-01T10:07:00", "did": "pay"},
    {"user": "u2", "at": "2024-05-01T10:01:00", "did": "view"},
    {"user": "u1", "at": "2024-05-01T10:00:00", "did": "view"},
]
SHAPE = {"group": "user", "time": "at", "value": "did"}
CLICKS = ["view pay", "view"]
LINES = "".join(json.dumps(each) + "\n" for each in RECORDS)
FRAME = pd.DataFrame(RECORDS)
CSV = FRAME.to_csv(index=False)


def saved(save):
    save(stream := io.BytesIO())
    return stream.getvalue()


def zipped(**members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


FORMS = {
    "lines": LINES,
    "lines with blanks and returns": "\n" + LINES.replace("\n", "\r\n\r\n"),
    "one after another": "\n".join(json.dumps(each, indent=2) for each in RECORDS),
    "list": json.dumps(RECORDS),
    "indented": json.dumps(RECORDS, indent=1),
    "utf-16": json.dumps(RECORDS).encode("utf-16"),
    "wrapped": json.dumps({"n": 3, "links": [{"to": "x"}], "page": {"hits": RECORDS}}),
    "wrapped under a column's name": json.dumps({"user": "me", "did": RECORDS}),
    "by key": json.dumps(dict(zip("xyz", RECORDS, strict=True))),
    "lists by name": json.dumps(FRAME.to_dict("list")),
    "rows under a header": json.dumps([list(FRAME), *FRAME.to_numpy().tolist()]),
    "odd unused fields": json.dumps([{**each, "x": [1, {"y": float("nan")}]} for each in RECORDS]),
    "as Python prints it": str(RECORDS),
    "as Python prints each": "\n".join(map(str, RECORDS)),
    **{each: FRAME.to_json(orient=each) for each in ("columns", "index", "split", "table")},
    "gzip": gzip.compress(LINES.encode()),
    "bzip2": bz2.compress(CSV.encode()),
    "xz": lzma.compress(CSV.encode()),
    "zip": zipped(**{"a/log.jsonl": LINES}),
    "zip with clutter": zipped(**{"README.txt": "Hi", "x.csv": CSV, "__MACOSX/._x.csv": "\0"}),
    "zipped Parquet": zipped(x=saved(pl.DataFrame(RECORDS).write_parquet)),
}


@pytest.mark.parametrize("form", FORMS)
def test_records_in_each_form(write, form):
    assert spelled(load(write(FORMS[form]), **SHAPE)) == CLICKS


def test_nested_and_late_fields(write, monkeypatch):
    monkeypatch.setattr(json_text, "_BATCH", 2)
    rows = [{"who": {"id": 2**63 + number // 3}, "n": number} for number in range(5)]
    rows[4]["late"] = rows[3]["late"] = "x"
    path = write("\n".join(map(json.dumps, rows)))
    database = load(path, group="who.id", value="n", cuts=[1.5])
    assert spelled(database) == ["a a b", "b b"]
    assert list(database.names) == [str(2**63), str(2**63 + 1)]
    assert spelled(load(path, value="n", where="late=x", bins="categories")) == ["3 4"]
    reports = []
    with pytest.raises(CancelledError):
        load(path, value="n", progress=reports.append, cancel=lambda: len(reports) == 2)
    monkeypatch.setattr(limits, "SHEET_CELLS", 9)
    with pytest.raises(InputError, match="limit of 9"):
        load(path, value="n")


def test_cases_that_hold_their_events(write):
    events = [{"do": "close", "t": 7}, {"do": "open", "t": 1}]
    path = write(json.dumps([{"id": "k1", "log": events}, {"id": "k2", "log": events[1:]}]))
    database = load(path, value="log.do", time="log.t", group="id")
    assert (spelled(database), list(database.names)) == (["open close", "open"], ["k1", "k2"])


def test_a_part_is_chosen_aloud(write):
    path = write(json.dumps({"old": [{"v": "x"}], "new": [{"v": "y"}, {"v": "z"}]}))
    assert "Read the part 'new' of the JSON, not 'old' (--sheet)" in load(path).notes
    assert spelled(load(path, value="v", sheet="old")) == ["x"]


@given(
    st.lists(st.lists(st.sampled_from(["a", "b c", "7", "[", '"', "é,"]), min_size=1), min_size=2)
)
def test_printed_lists_come_back(rows):
    for text in (
        json.dumps(rows),
        str(rows),
        *("\n".join(map(f, rows)) for f in (json.dumps, str)),
    ):
        options = ReadOptions()
        database = to_sequences(open_source(Source("x", text.encode()), options), options)
        assert [database.sequence(index) for index in range(len(database))] == rows


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('["view", "pay", null, "view"]', ["view pay", "view"]),
        ('{"u1": ["a", "b"], "u2": ["b"]}', ["a b", "b"]),
        ('{"sequences": [["a", "b"], ["b"]]}', ["a b", "b"]),
        ("[0, 1, 1]\n[1, 0]", ["0 1 1", "1 0"]),
        ("[0, 1, 1],\n[1, 0],", ["0 1 1", "1 0"]),
        ("[0 1 1]\n[1 0]", ["0 1 1", "1 0"]),
        ("[view, pay]\n[view]", ["view pay", "view"]),
        ("(1, 2)\n(3,)", ["1 2", "3"]),
        ("['a' 'b']\n['c']", ["a b", "c"]),
        ("<0> 4 -1 <7> 5 -1 -2\n<2> 6 -1 -2", ["4 5", "6"]),
        ("4[2.5] -1 9[15] -1 -2 SUtility:17.5\n4[6] -1 -2  SUtility:6", ["4 9", "4"]),
        ("<0> 4(2) -1 <1> 5(3) -1 -2", ["4 5"]),
        ("1 * 3 -3 <0> 2 -1 7 -1 -2\n2 2 2 -3 <0> 7 -1 -2", ["2 7", "7"]),
        ("tea -1 milk -1 -2\nmilk -1 -2", ["tea milk", "milk"]),
        ("@CONVERTED_FROM_TIME_SERIES\n@ITEM=1=lo\n@NAME=x\n1 -1 1 -1 -2", ["lo lo"]),
        ("@NAME=x\n1,2,-1\n@NAME=y\n3,4", ["1 2 -1", "3 4"]),
        (";old name\n;remark\nMK\nV*\n>new\nGG", ["M K V *", "G G"]),
    ],
)
def test_sequences(write, text, expected):
    assert spelled(load(write(text), bins="categories")) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[[[1, 2], [3]], [[4]]]", ["1 2 3", "4"]),
        ("<0> 1 2 -1 <1> 3 -1 -2", ["1 2 3"]),
        ("3 5:9:2 7\n1:4:4", ["3 5", "1"]),
        ("1 2|1\n3|5", ["1 2 3"]),
    ],
)
def test_itemsets_need_flattening(write, text, expected):
    with pytest.raises(InputError, match=r"itemset.*flatten"):
        load(write(text), bins="categories")
    database = load(write(text), bins="categories", flatten=True)
    assert spelled(database) == expected
    assert "1 itemset of several items flattened" in database.notes


def test_spmf_says_what_it_leaves_out(write):
    database = load(write("@NAME=one\n<0> 4[1] -1 -2 SUtility:1"))
    assert database.notes == ("Only the items are read, not the time stamps or utilities",)
    assert list(database.names) == ["one"]
    assert spelled(load(write("1 -1 2 -1\n3 -1", "x.spmf"))) == ["1 2", "3"]


@pytest.mark.parametrize(
    "text",
    [
        "[x] start now\n[y] stop",
        "[12] start now\n[13] stop",
        "<s> a b </s>\n<s> c </s>",
        "<start> a b <end>\n<start> c <end>",
        "{a} {b}\n{c}",
        "@ann @bob hello\n@bob hi",
        "create table drop table\nselect insert",
        "ORC ELF ORC\nELF",
    ],
)
def test_words_that_only_look_like_another_format(write, text):
    assert spelled(load(write(text))) == text.split("\n")


def tar(stream):
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))


def database_file(stream):
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.execute("create table t (v)")
        stream.write(connection.serialize())


REFUSED = {
    "HTML": FRAME.to_html(),
    "an HTML page": "<!DOCTYPE html>\n<title>Not found</title>",
    "XML but no XES": "<rows>\n<row>a</row>\n<row>b</row>\n</rows>",
    "XML but": '<?xml version="1.0"?><!DOCTYPE r [<!ENTITY e "x">]><r>&e;</r>'.encode("utf-16"),
    "MXML": '<WorkflowLog><Process id="p"/></WorkflowLog>',
    "Excel 2003": '<?xml version="1.0"?><Workbook></Workbook>',
    "ARFF": "% remark\n\n@RELATION r\n@ATTRIBUTE a NUMERIC\n@DATA\n1\n",
    "sktime": "# remark\n@problemName p\n@data\n1,2:a\n",
    "FASTQ": "@r1\nACGT\n+\nIIII\n",
    "GenBank": "LOCUS       AB1  12 bp    DNA\nORIGIN\n",
    "Stockholm": "# STOCKHOLM 1.0\ns1 AC-T\n//\n",
    "VCF": "##fileformat=VCFv4.2\n#CHROM\tPOS\n1\t5\n",
    "YAML": "- user: u1\n  did: pay\n",
    "a YAML": "steps:\n  - open\n  - close\n",
    "TOML": "[tool]\nname = 1\n",
    "Markdown": "| a | b |\n|---|---|\n| x | y |\n",
    "SQL": "-- dump\nCREATE TABLE t (v int);\n",
    "RTF": r"{\rtf1\ansi a b}",
    "LIBSVM": "1 1:0.5 2:0.25\n-1 1:0.1 3:1\n",
    "patterns that SPMF found": "1 -1 2 -1 #SUP: 3\n",
    "notebook": json.dumps({"cells": [{"source": "x"}], "nbformat": 4}),
    "JSON is one object": '{"name": "x", "tags": ["a", "b"]}',
    "JSON is damaged or cut off in line 3": LINES[:-9],
    "JSON is damaged": json.dumps(RECORDS, indent=1)[:-9],
    "JSON nests too deeply": "[" * 100_000 + "1]",
    "Entry 4 of the JSON": LINES + "[1]",
    "PDF": "%PDF-1.4\n1 0 obj\n",
    "pickle": pickle.dumps(RECORDS),
    ".npy": saved(lambda stream: np.save(stream, np.arange(3))),
    ".npz": saved(lambda stream: np.savez(stream, np.arange(3))),
    "Feather": saved(pl.DataFrame(RECORDS).write_ipc),
    "Arrow": saved(pl.DataFrame(RECORDS).write_ipc_stream),
    "Avro": saved(pl.DataFrame(RECORDS).write_avro),
    "Stata": saved(FRAME[["did"]].to_stata),
    "SQLite": saved(database_file),
    "tar archive": saved(tar),
    "holds 2 files: 'a', 'b'": zipped(a=CSV, b=CSV),
    "cut-off zip": zipped(a=CSV)[:-30],
}


@pytest.mark.parametrize("name", REFUSED)
def test_refused_by_name(onp, write, name):
    onp("convert", write(REFUSED[name], "export.csv")).refused(name)


def test_a_given_format_overrides_a_refusal(write):
    assert spelled(load(write("<a> x </a>"), format="words")) == ["<a> x </a>"]
    assert load(write(REFUSED["VCF"]), value="POS", bins="categories").alphabet == ("5",)
