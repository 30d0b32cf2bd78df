"""Tables are written in the format of their name, and never at the cost of another file."""

import csv
import gzip
import io
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import replace
from datetime import datetime

import polars as pl
import pytest
from python_calamine import CalamineWorkbook

from onp_core import CancelledError, InputError, open_project
from onp_core.base.control import Control
from onp_core.export.table_file import TABLE_SUFFIXES, write_table
from onp_core.export.tables import Sheet, small_sheet
from onp_core.project.writer import save_project
from tests.support import AWKWARD_SYMBOLS, EXAMPLE, ROOT, paper

SETTINGS = ("--gap", 0, 2, "--minsup", 3)
TEXTS = [
    *AWKWARD_SYMBOLS,
    *("007", "1e5", "2024-01-01", "TRUE", "{=A1}", "mailto:a", " a ", "a\tb", "a\nb", "¬"),
    *("<r>x & y</r>", "_x0041_", "\x01"),
]


def frame_sheet(frame):
    return small_sheet(frame.rows(), **frame.schema)


def read_back(path):
    """The records, by readers that share nothing with the writers but for Parquet's."""
    name, content = path.name.lower(), path.read_bytes()
    if name.endswith(".gz"):
        name, content = name.removesuffix(".gz"), gzip.decompress(content)
    if name.endswith(".xlsx"):
        sheet = CalamineWorkbook.from_path(path).get_sheet_by_index(0, load_merged_cells=False)
        header, *rows = sheet.to_python()
        return [dict(zip(header, row, strict=True)) for row in rows]
    if name.endswith(".parquet"):
        return pl.read_parquet(content).to_dicts()
    if name.endswith(".json"):
        return json.loads(content.decode())
    if name.endswith(".jsonl"):
        return [json.loads(line) for line in content.splitlines()]
    text = io.StringIO(content.decode("utf-8-sig"), newline="")
    return list(csv.DictReader(text, delimiter="\t" if name.endswith(".tsv") else ","))


@pytest.mark.parametrize("suffix", [*TABLE_SUFFIXES, "XLSX", "tsv.gz", "json.gz", "txt"])
def test_the_name_chooses_the_format(onp, write, tmp_path, suffix):
    source, path = write(EXAMPLE), tmp_path / f"out.{suffix}"
    expected = [
        (row["pattern"], int(row["support"])) for row in onp("mine", source, *SETTINGS).rows
    ]
    assert onp("mine", source, *SETTINGS, "-o", path).status == 0
    assert [(row["pattern"], int(row["support"])) for row in read_back(path)] == expected
    assert onp("mine", source, "--gap", 0, 2, "--minsup", 99, "-o", path).status == 0
    assert read_back(path) == []


@pytest.mark.parametrize("suffix", TABLE_SUFFIXES)
def test_text_stays_text_across_pieces(tmp_path, suffix):
    frame, path = pl.DataFrame({"text": TEXTS}), tmp_path / f"out.{suffix}"
    write_table(Sheet(len(frame), iter([frame[:0], frame[:4], frame[:0], frame[4:]])), path)
    guard = "'" if "sv" in suffix else ""
    assert [row["text"] for row in read_back(path)] == [
        guard + text if text.startswith("=") else text for text in TEXTS
    ]
    if suffix == "xlsx":
        assert b"<f>" not in zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml")


def test_types_are_kept_and_nothing_is_rounded(tmp_path):
    times = [datetime(2024, 3, 1, 12, 30, 5), datetime(1850, 1, 1, 6)]
    columns = {"id": [7, 2**62 + 1], "share": [0.5, None], "is": [True, False], "time": times}
    found = {}
    for suffix in ("xlsx", "json", "parquet"):
        write_table(frame_sheet(pl.DataFrame(columns)), tmp_path / f"out.{suffix}")
        rows = read_back(tmp_path / f"out.{suffix}")
        found[suffix] = {name: [row[name] for row in rows] for name in columns}
    assert found["parquet"] == columns
    assert found["json"] == columns | {"time": ["2024-03-01T12:30:05", "1850-01-01T06:00:00"]}
    assert found["xlsx"] == columns | {
        "id": [7, "4611686018427387905"],
        "share": [0.5, ""],
        "time": [times[0], "1850-01-01 06:00:00"],
    }


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (pl.DataFrame({"n": range(1_048_576)}), "1,048,576 rows"),
        (pl.DataFrame({str(n): [n] for n in range(16_385)}), "16,385 columns"),
        (pl.DataFrame({"text": ["x" * 32_768]}), "32,768 characters"),
    ],
)
def test_a_workbook_is_never_cut_short(write, frame, cause):
    path = write("old", "out.xlsx")
    with pytest.raises(InputError, match=cause):
        write_table(frame_sheet(frame), path)
    assert path.read_text() == "old"


@pytest.mark.parametrize("suffix", TABLE_SUFFIXES)
def test_cancelling_leaves_the_old_file(write, suffix):
    path, reports = write("old", f"out.{suffix}"), []
    with pytest.raises(CancelledError):
        write_table(small_sheet([[1]], n=int), path, Control(reports.append, lambda: bool(reports)))
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("study.onp", ".onp is for a project"),
        ("page.HTML", ".html is for a web page"),
        ("book.xls", "End the name in .csv, .xlsx"),
        ("log.xes.gz", ".xes is for another"),
        ("backup", "it holds a project"),
        ("new/", "is a folder"),
        ("folder", "is a folder"),
        ("absent/out.csv", "folder does not exist"),
        ("locked.csv", "read-only"),
        ("n" * 300, "Cannot write"),
    ],
)
def test_a_bad_target_is_refused_before_the_input_is_read(onp, write, tmp_path, name, cause):
    (tmp_path / "folder").mkdir()
    write("old", "locked.csv").chmod(0o444)
    for project in ("study.onp", "backup"):
        write((ROOT / "tests/fixtures/version1.onp").read_bytes(), project)

    def contents():
        return {each.name: each.is_dir() or each.read_bytes() for each in tmp_path.iterdir()}

    before = contents()
    onp("convert", tmp_path / "unread.txt", "-o", f"{tmp_path}/{name}").refused(cause)
    assert contents() == before


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/fd")
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/stderr", "/dev/fd/1", "link.csv"])
def test_an_open_stream_is_appended_to(write, tmp_path, name):
    log = write("earlier\n", "log")
    (tmp_path / "link.csv").symlink_to("/dev/stdout")
    command = ["-m", "onp_core.cli", "convert", write("ab"), "-o", tmp_path / name]
    with log.open("ab") as stream:
        subprocess.run(
            [sys.executable, *command], stdout=stream, stderr=stream, cwd=ROOT, check=True
        )
    assert log.read_text().startswith("earlier\nsequence,position,symbol\n1,1,a\n1,2,b\n")


def test_reproduce_checks_its_last_file_before_its_first_run(onp, write, tmp_path):
    write("old", "5.6-case-study.png").chmod(0o444)
    onp("reproduce", paper("SDB9").parent, "-o", tmp_path).refused("read-only")
    assert [each.name for each in tmp_path.iterdir()] == ["5.6-case-study.png"]


def test_the_source_of_a_project_is_not_replaced(onp, write, tmp_path):
    source, project = write(EXAMPLE), open_project(ROOT / "tests/fixtures/version1.onp")
    origin = replace(project.origin, path=str(source))
    save_project(replace(project, origin=origin), tmp_path / "work.onp")
    onp("convert", tmp_path / "work.onp", "-o", source).refused("is the input file")
    assert source.read_text() == EXAMPLE
