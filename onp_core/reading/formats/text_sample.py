"""What the top of a text looks like, for the formats that have no marks of their own."""

import re
from functools import cached_property
from itertools import islice

from onp_core.reading.cells.kinds import IDENTIFIER, Kind, kind_of
from onp_core.reading.formats.comments import without_comments
from onp_core.reading.options import ReadOptions
from onp_core.reading.tables.separator import NO_SEPARATOR, find_separator, sample_rows

TABLE_SUFFIXES = (".csv", ".tsv", ".tab")
_HEAD_BYTES = 1 << 19
_SAMPLE_LINES, _SAMPLE_WORDS = 500, 2_000


class TextSample:
    def __init__(self, text: bytes, options: ReadOptions) -> None:
        self._options = options
        end = text.find(b"\n", _HEAD_BYTES, 8 * _HEAD_BYTES)
        self.top = text[: end + 1 if end >= 0 else 8 * _HEAD_BYTES].decode(errors="ignore")
        """Whole lines from the start."""

    @cached_property
    def body(self) -> str:
        """`top` without comments, unless the last of them names the columns, like "# x,y"."""
        body = without_comments(self.top.encode(), self._options, []).decode()
        first = body.lstrip().partition("\n")[0]
        above = self.top.partition(f"\n{first}\n")[0].rpartition("\n")[2]
        is_header = above.startswith("#") and any(
            above.count(mark) == first.count(mark) > 0 and f"{mark} " not in above
            for mark in "\t;,|"
        )
        return f"{above}\n{body}" if is_header else body

    @cached_property
    def lines(self) -> list[str]:
        """The first that hold something, trimmed."""
        return [line for line in map(str.strip, self.body.split("\n")[:_SAMPLE_LINES]) if line]

    @cached_property
    def words(self) -> list[str]:
        """Commas do not part these, since they may be decimal marks."""
        return [found[0] for found in islice(re.finditer(r'[^\s;|"]+', self.body), _SAMPLE_WORDS)]

    @cached_property
    def kinds(self) -> list[Kind]:
        return [kind_of(part) for word in self.words for part in word.split(",")]

    @cached_property
    def is_numeric(self) -> bool:
        """Numbers from the first line on, with no header and no dates."""
        if not self.lines:
            return False
        first = re.split(r'[\s;|,"]+', self.lines[0][:1000])
        return (
            all(kind_of(part) in ("number", "empty") for part in first)
            and "number" in self.kinds
            and 5 * self.kinds.count("text") <= len(self.kinds)
            and "date" not in self.kinds
        )

    @cached_property
    def is_strings_of_digits(self) -> bool:
        """Lines like 0110100110, in which each digit is a symbol."""
        return all(map(str.isdecimal, self.lines)) and any(
            len(line) > 7 or IDENTIFIER.fullmatch(line) for line in self.lines
        )

    @cached_property
    def separator(self) -> str | None:
        return self._options.separator or find_separator(self.body, self._options.decimal or ".")

    @cached_property
    def rows(self) -> list[list[str]]:
        return sample_rows(self.body, self.separator or NO_SEPARATOR)
