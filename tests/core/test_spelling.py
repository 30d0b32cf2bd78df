"""A copied command gives the program the words that were meant."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from onp_core.cli.spelling import shell_line


def as_windows_reads(line):
    """A model of the Command Prompt and then of the C runtime's rules for arguments."""
    line = re.sub("(?i)%(PATH|CD)%", "replaced", line)
    assert not set("".join(line.split('"')[::2])) & set("&|<>^()")
    words, word, is_quoted, at = [], "", False, 0
    while at < len(line):
        if quote := re.match(r'(\\*)"', line[at:]):
            pairs, is_escaped = divmod(len(quote[1]), 2)
            word += "\\" * pairs
            at += quote.end()
            if is_escaped:
                word += '"'
            elif is_quoted and line[at : at + 1] == '"':
                word += '"'
                at += 1
            else:
                is_quoted = not is_quoted
            continue
        if line[at] in " \t" and not is_quoted:
            words.append(word)
            word = ""
        else:
            word += line[at]
        at += 1
    return [*words, word]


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
