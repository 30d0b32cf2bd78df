"""A copied command gives the program the words that were meant."""

import os
import shutil
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from onp_core.cli.spelling import shell_line
from tests.support import as_windows_reads

PARTS = st.sampled_from([*'a &|<>^()"\\%,;é\t', "%PATH%", "cd%"])


@given(st.lists(st.lists(PARTS, max_size=8).map("".join), min_size=1, max_size=4))
def test_windows_gets_each_word_back(words):
    assert as_windows_reads(shell_line(words, for_windows=True)) == words


def test_windows_quotes_only_what_needs_it():
    words = ["onp", r"C:\data\log.csv", "--where", "unit=R&D", "--separator", "|", "%dT%H"]
    assert shell_line(words, for_windows=True) == (
        r'onp C:\data\log.csv --where "unit=R&D" --separator "|" "%dT%H"'
    )


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("bash"), reason="needs bash")
def test_a_name_that_is_not_utf8_is_spelled_in_plain_text():
    names = [b"caf\xe91 it's \\n \xc3\xa9.csv", b"R&D|$HOME"]
    line = shell_line(["printf", "%s/", *map(os.fsdecode, names)])
    assert line.isascii()
    assert subprocess.check_output(["bash", "-c", line]).split(b"/")[:-1] == names
