"""Files as Windows has them: held open by Excel, with its line ends and its rules for names."""

import ctypes
import errno
import os
import subprocess
import sys
import threading
import zipfile
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime

import polars as pl
import pytest

from onp_core import InputError, load, open_project
from onp_core.base import files
from onp_core.export.table_file import write_table
from onp_core.export.tables import small_sheet
from onp_core.project.writer import save_project
from onp_core.rules.file.reader import read_rule_file
from onp_core.rules.file.writer import save_rules, text_of
from tests.support import EXAMPLE, ROOT, spelled

PROJECT = ROOT / "tests/fixtures/version1.onp"
ORDERS = "order confirm pay\n" * 200
RULE = '[[rule]]\n# Écrit à la main\nafter = "order"\nexpect = ["confirm"]\n'
HELD = "it is open in another program, such as Excel. Close it"
READ, WRITE, DELETE = 0x80000000, 0x40000000, 0x00010000
SHARE_NOTHING, SHARE_READING = 0, 1
only_windows = pytest.mark.skipif(os.name != "nt", reason="a rule of Windows' file system")


@contextmanager
def held(path, access=READ | WRITE, sharing=SHARE_READING):
    """By default as Excel holds a file. Other systems cannot, so there the refusal is acted."""
    if os.name == "nt":
        kernel, open_existing = ctypes.WinDLL("kernel32"), 3
        handle = kernel.CreateFileW(
            str(path), ctypes.c_uint(access), sharing, None, open_existing, 0, None
        )
        assert handle != -1
        try:
            yield
        finally:
            kernel.CloseHandle(handle)
        return
    holds, rename = {str(path)}, os.replace

    def refuse(source, target):
        if str(target) in holds:
            raise PermissionError(errno.EACCES, "Access is denied")
        rename(source, target)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "replace", refuse)
        patch.setattr(files, "is_held", lambda name: name in holds)
        yield
        holds.clear()


def contents(folder):
    return {each.name: each.read_bytes() for each in folder.iterdir()}


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.html"])
def test_an_output_that_excel_holds_is_refused_before_the_work(onp, write, tmp_path, name):
    output = write("old", name)
    with held(output):
        onp("findings", tmp_path / "unread.txt", "-o", output).refused(name, HELD)
    assert contents(tmp_path) == {name: b"old"}
    assert onp("findings", write(ORDERS), "-o", output).status == 0
    assert output.read_bytes() != b"old"


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("out.xlsx", lambda path: write_table(small_sheet([[1]], n=int), path)),
        ("work.onp", lambda path: save_project(open_project(PROJECT), path)),
        ("rules.toml", lambda path: save_rules(read_rule_file(path), path)),
    ],
)
def test_a_file_that_is_held_when_it_is_due_to_be_replaced_stays_whole(write, name, save):
    path = write(RULE, name)
    with held(path), pytest.raises(InputError, match=HELD):
        save(path)
    assert contents(path.parent) == {name: RULE.encode()}


def test_a_moment_of_being_held_as_by_a_virus_scanner_is_waited_out(write):
    path = write("old", "out.csv")
    with ExitStack() as scanner:
        with files.replacing(path) as stream:
            stream.write(b"new")
            scanner.enter_context(held(path, READ))
            release = threading.Timer(0.1, scanner.close)
            release.start()
        release.join()
    assert contents(path.parent) == {"out.csv": b"new"}


@only_windows
@pytest.mark.parametrize("access", [READ | WRITE, READ | WRITE | DELETE])
def test_files_are_read_while_they_are_held(write, access):
    data, rules = write(EXAMPLE, "données.txt"), write(RULE, "rules.toml")
    project = write(PROJECT.read_bytes(), "work.onp")
    with held(data, access), held(rules, access), held(project, access):
        assert spelled(load(data)) == [" ".join(EXAMPLE)]
        assert len(read_rule_file(rules)) == 1
        assert open_project(project).stars == open_project(PROJECT).stars


@only_windows
def test_a_file_that_its_holder_lets_nobody_read(onp, write):
    with held(data := write(EXAMPLE), sharing=SHARE_NOTHING):
        onp("convert", data).refused("Cannot read", HELD)


@only_windows
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("at 12:30.csv", "Windows allows none of"),
        ("why?.csv", "Windows allows none of"),
        ("nul.csv", "keeps the name NUL for a device"),
        ("aux.xlsx", "keeps the name AUX for a device"),
    ],
)
def test_names_that_windows_does_not_allow(onp, write, tmp_path, monkeypatch, name, cause):
    monkeypatch.chdir(tmp_path)
    ran = onp("convert", write("ab"), "-o", name)
    if "device" in cause and not os.path.abspath(name).startswith("\\\\.\\"):
        assert contents(tmp_path).keys() == {"data.txt", name}  # Windows 11 allows these
    else:
        ran.refused(cause)
        assert contents(tmp_path).keys() == {"data.txt"}


def test_what_is_written_has_the_same_line_ends_on_every_system(onp, write, tmp_path):
    data = write(ORDERS.replace("\n", "\r\n"))
    commands = {"csv": "convert", "jsonl": "convert", "toml": "learn", "html": "findings"}
    for suffix, command in commands.items():
        assert onp(command, data, "-o", tmp_path / f"out.{suffix}").status == 0
    save_project(open_project(PROJECT), tmp_path / "work.onp")
    with zipfile.ZipFile(tmp_path / "work.onp") as archive:
        manifest = archive.read(archive.namelist()[0])
    for written in [manifest, *(each.read_bytes() for each in tmp_path.glob("out.*"))]:
        assert b"\n" in written
        assert b"\r" not in written


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_rules_as_notepad_or_powershell_saves_them(write, encoding):
    path = write(RULE.replace("\n", "\r\n").encode(encoding), "rules.toml")
    rules = read_rule_file(path)
    assert text_of(rules) == text_of(read_rule_file(write(RULE, "plain.toml")))
    save_rules(rules, path)
    assert "# Écrit à la main\nafter" in path.read_bytes().decode()


def test_learned_rules_whose_line_ends_git_has_changed_count_as_unedited(onp, write, tmp_path):
    command = ["learn", write(ORDERS), "-o", path := tmp_path / "rules.toml"]
    onp(*command)
    learned = path.read_bytes()
    path.write_bytes(learned.replace(b"\n", b"\r\n"))
    assert onp(*command).status == 0
    assert path.read_bytes() == learned


WITHOUT_ZONE_FILES = """
import sys, zoneinfo
from datetime import UTC, datetime, timedelta, timezone
sys.modules["tzdata"] = None
zoneinfo.reset_tzpath([])
import onp_core
rows = [
    {"time": datetime(2024, 3, 31, hour, tzinfo=UTC).astimezone(zone), "event": event}
    for zone in [timezone(timedelta(hours=-5))] for hour, event in enumerate("ab")
]
for data in (*sys.argv[1:], rows):
    database = onp_core.load(data, time="time", value="event", timezone="Europe/Paris")
    print(*database.times.astype("M8[h]"))
"""


def test_time_zones_need_no_zone_files_which_windows_lacks(tmp_path):
    times = pl.Series([datetime(2024, 3, 31, hour, tzinfo=UTC) for hour in (0, 1)])
    frame = pl.DataFrame({"time": times.dt.convert_time_zone("Asia/Tokyo"), "event": ["a", "b"]})
    frame.write_csv(tmp_path / "log.csv")
    frame.write_parquet(tmp_path / "log.parquet")
    command = [sys.executable, "-c", WITHOUT_ZONE_FILES, *tmp_path.iterdir()]
    printed = subprocess.check_output(command, cwd=ROOT, text=True)
    assert printed.splitlines() == ["2024-03-31T01 2024-03-31T03"] * 3


def test_times_before_1970_which_the_c_library_of_windows_refuses(onp, write, tmp_path):
    days = [f"1931-{month:02}-{day:02}" for month in (3, 4) for day in range(1, 29)]
    data = write("time,event\n" + "".join(f"{day},a\n" for day in days), "old.csv")
    assert [
        row["time"][:10] for row in onp("convert", data, "--time", "time", "--value", "event").rows
    ] == days
    assert onp("findings", data, "-o", tmp_path / "old.html").status == 0
    assert "1931" in (tmp_path / "old.html").read_text("utf-8")
