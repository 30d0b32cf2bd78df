"""What the command prints and is given: in a console, a pipe or a file, in any code page."""

import json
import os
import subprocess
import sys
import sysconfig
from dataclasses import replace

import pytest

from onp_core import Gap, load, open_project
from onp_core.cli import parser
from onp_core.cli.recipe import command_line
from onp_core.mining.request import Request
from onp_core.reading.options import ReadOptions
from tests.support import EXAMPLE, ROOT, as_windows_reads, csv_rows, read_csv

ONP = [sys.executable, "-m", "onp_core.cli"]
SETTINGS = ["--gap", "0", "2", "--minsup", "3"]
CODE_PAGES = [437, 850, 1252]
ORDERS = "café pay\n" * 3 + "café 日本 pay\n"
# Run in a console of its own, this gives what a command leaves on the screen.
IN_A_CONSOLE = """
import ctypes, json, subprocess, sys
code_page, command = json.load(sys.stdin)
kernel = ctypes.WinDLL("kernel32")
assert kernel.SetConsoleOutputCP(code_page) and kernel.SetConsoleCP(code_page)
with open("CONOUT$", "wb") as console, open("CONOUT$", "wb") as same:
    subprocess.call(command, stdout=console, stderr=same)
screen = kernel.CreateFileW("CONOUT$", ctypes.c_uint(0xC0000000), 3, None, 3, 0, None)
text, count = ctypes.create_unicode_buffer(2000), ctypes.c_uint()
assert kernel.ReadConsoleOutputCharacterW(screen, text, 1999, 0, ctypes.byref(count))
json.dump(text.value, sys.stdout)
"""
# The same for Ctrl-C, pressed once the command has said that it is compiling.
WITH_CTRL_C = """
import ctypes, json, signal, subprocess, sys
kernel = ctypes.WinDLL("kernel32")
kernel.SetConsoleCtrlHandler(None, False)  # in case an ancestor turned Ctrl-C off
signal.signal(signal.SIGINT, lambda *_: None)
command = subprocess.Popen(sys.argv[1:], stderr=subprocess.PIPE)
command.stderr.readline()
assert kernel.GenerateConsoleCtrlEvent(signal.CTRL_C_EVENT, 0)
json.dump([command.communicate()[1].decode(), command.returncode], sys.stdout)
"""


def run(*words, code_page=1252, **streams):
    """In the code page that Windows would give a pipe or a file."""
    environment = os.environ | {"PYTHONIOENCODING": f"cp{code_page}"}
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run([*ONP, *words], cwd=ROOT, env=environment, **streams)


@pytest.mark.parametrize("code_page", CODE_PAGES)
def test_a_pipe_gets_utf8_and_a_pattern_may_hold_any_sign(write, code_page):
    ran = run("match", write(ORDERS), "café [0,1] ¬日本 pay", "--empty-gaps", code_page=code_page)
    assert ran.stdout == b"sequence,positions\n1,1 2\n2,1 2\n3,1 2\n"
    assert "café [0,1] ¬日本 pay: support 3.\n" in ran.stderr.decode()


@pytest.mark.parametrize("code_page", CODE_PAGES)
def test_an_error_in_a_pipe_keeps_its_signs(write, code_page):
    ran = run("match", write(ORDERS), "café ¬[", code_page=code_page)
    assert ran.returncode == 2
    assert "▸" in ran.stderr.decode()
    assert "café" in ran.stderr.decode()


@pytest.mark.parametrize("command", ["match", "mine", "findings"])
def test_help_can_be_piped_in_a_code_page_that_lacks_its_signs(command):
    ran = run(command, "--help", code_page=866)
    assert ran.returncode == 0, ran.stderr
    assert ran.stdout == run(command, "--help").stdout


def test_a_table_and_its_messages_in_one_file_have_one_encoding_and_line_end(write, tmp_path):
    with (tmp_path / "log.txt").open("wb") as log:
        run("mine", write(EXAMPLE, "données.txt"), *SETTINGS, stdout=log, stderr=log)
    text = (tmp_path / "log.txt").read_bytes().decode()
    assert '\n"A[0,2]C[0,2]¬GC",3,' in text
    assert "16 patterns of length two" in text
    assert "\r" not in text


@pytest.mark.skipif(os.name != "nt", reason="only Windows has consoles with code pages")
@pytest.mark.parametrize("code_page", CODE_PAGES)
def test_a_console_shows_the_signs_in_any_code_page(write, code_page):
    command = [*ONP, "mine", str(write("é ł ж é ж é ж")), "--gap", "0", "1", "--minsup", "3"]
    ran = subprocess.run(
        [sys.executable, "-c", IN_A_CONSOLE],
        input=json.dumps([code_page, [*command, "--empty-gaps"]]).encode(),
        capture_output=True,
        cwd=ROOT,
        creationflags=subprocess.CREATE_NO_WINDOW,
    )
    assert ran.returncode == 0, ran.stderr
    assert '"é[0,1]¬éж",3,' in json.loads(ran.stdout)


@pytest.mark.skipif(os.name != "nt", reason="only Windows has console events")
def test_ctrl_c_in_a_console_leaves_the_old_output(write, tmp_path):
    output = write("old", "out.csv")
    command = [*ONP, "mine", write(EXAMPLE), *SETTINGS, "-o", output]
    printed = subprocess.check_output(
        [sys.executable, "-c", WITH_CTRL_C, *command],
        cwd=ROOT,
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")},
        creationflags=subprocess.CREATE_NO_WINDOW,
    )
    assert json.loads(printed) == ["onp: Interrupted.\n", 130]
    assert output.read_bytes() == b"old"


@pytest.mark.parametrize("closed", [["stdout"], ["stderr"], ["stdout", "stderr"]], ids="+".join)
@pytest.mark.parametrize(("command", "status"), [("convert", 0), ("learn", 0), ("match", 2)])
def test_a_closed_pipe_changes_no_status(write, closed, command, status):
    reading, writing = os.pipe()
    os.close(reading)
    data = write("order confirm pay\n" * 200)
    ran = run(command, data, **dict.fromkeys(closed, writing))
    os.close(writing)
    assert ran.returncode == status, ran.stderr
    assert b"Error" not in (ran.stderr or b"")


def test_output_may_be_thrown_away(onp, write):
    ran = onp("mine", write(EXAMPLE), *SETTINGS, "-o", os.devnull)
    assert (ran.status, ran.out) == (0, "")
    assert "16 patterns" in ran.err


def test_a_copied_command_runs_in_the_shell_from_a_folder_with_an_awkward_name(onp, tmp_path):
    folder = tmp_path / "R&D (données) 日本"
    folder.mkdir()
    source = folder / "l'été 100%.txt"
    source.write_text(EXAMPLE, "utf-8")
    project = open_project(ROOT / "tests/fixtures/version1.onp")
    project = replace(
        project,
        origin=replace(project.origin, path=str(source), options=ReadOptions()),
        database=load(source),
        request=Request(gap=Gap(0, 2), minsup=3),
        weights={},
        mined=None,
    )
    programs = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    environment = os.environ | {"PATH": programs, "PYTHONPATH": str(ROOT)}
    subprocess.run(command_line(project), shell=True, cwd=folder, env=environment, check=True)
    assert read_csv(folder / "patterns.csv") == csv_rows(onp("mine", source, *SETTINGS).out)


def examples(command, capfd, onp):
    with pytest.raises(SystemExit):
        onp(command, "--help")
    return capfd.readouterr().out.partition("examples:\n")[2].partition("\n\n")[0].splitlines()


def test_the_examples_for_windows_suit_its_prompt(onp, capfd, monkeypatch):
    monkeypatch.setattr(parser, "IS_WINDOWS", True)
    match, mine = (examples(command, capfd, onp) for command in ("match", "mine"))
    assert as_windows_reads(match[1].strip())[3] == "order [0,3] !confirm pay"
    assert "--split day --bins round:7" in mine[1]


@pytest.mark.parametrize("is_windows", [True, False])
def test_single_quotes_that_the_prompt_handed_on_are_pointed_out(
    onp, write, monkeypatch, is_windows
):
    monkeypatch.setattr(parser, "IS_WINDOWS", is_windows)
    for line in ("'A[0,2]C'", "'A [0,2] C'"):
        ran = onp("match", write(EXAMPLE), *as_windows_reads(line))
        ran.refused()
        assert ('quote with "' in ran.err) == is_windows
    assert "quote with" not in onp("match", write(EXAMPLE), "A[0,2]l'été").err
