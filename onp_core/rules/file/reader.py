"""Reading a rules file. It is only ever parsed."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Self, overload

from onp_core.base import limits
from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.files import PathLike, cannot_read, open_to_read
from onp_core.reading.files.decoding import to_utf8
from onp_core.rules.file import values
from onp_core.rules.file.keys import named_rule_in
from onp_core.rules.file.reading_keys import keywords_in
from onp_core.rules.named import NamedRule

VERSION = 1
_HEADER = re.compile(r"""[ \t]*(\[\[[ \t]*["']?rule["']?[ \t]*\]\]|\[[ \t]*reading[ \t]*\])""")
_BARE_AMOUNT = re.compile(r"=\s*[\d.]+\s*[a-zA-Z%]")
_AT_LINE = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)$")


@dataclass(frozen=True, eq=False, repr=False)
class RuleList(Sequence[NamedRule]):
    """The public `Rules`, without saving."""

    items: tuple[NamedRule, ...]
    reading: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    in_time: bool = True
    """Whether they are meant for data that has times."""
    head: str = ""
    """All of its file that is no rule, with the comments."""
    is_learned: bool = False

    def __len__(self) -> int:
        return len(self.items)

    @overload
    def __getitem__(self, index: int) -> NamedRule: ...
    @overload
    def __getitem__(self, index: slice) -> Self: ...
    def __getitem__(self, index: int | slice) -> NamedRule | Self:
        """A slice keeps the reading options."""
        return (
            replace(self, items=self.items[index])
            if isinstance(index, slice)
            else self.items[index]
        )

    def __repr__(self) -> str:
        return "\n".join([*(f"{at}. {each}" for at, each in enumerate(self, 1)), *self.notes])


class _Part(NamedTuple):
    """A table of the file, with the comments just above it."""

    text: str
    first_line: int
    header: str = ""

    def line_of(self, key: str | None) -> int:
        """Or else that of its header."""
        own = rf"""[ \t]*["']?{re.escape(key)}["']?[ \t]*[=.]""" if key else _HEADER.pattern
        lines = list(enumerate(self.text.split("\n"), self.first_line))
        fitting = (at for form in (own, _HEADER) for at, line in lines if re.match(form, line))
        return next(fitting, self.first_line)


def _is_whole(lines: list[str]) -> bool:
    """Whether a header after these is one, and not a line of a long note."""
    text = "\n".join(lines)
    try:
        return ('"""' not in text and "'''" not in text) or tomllib.loads(text) is not None
    except tomllib.TOMLDecodeError:
        return False


def _parts(text: str) -> Iterator[_Part]:
    lines, start, header = text.split("\n"), 0, ""
    for at, line in enumerate(lines):
        if (found := _HEADER.match(line)) and _is_whole(lines[start:at]):
            while at > start and lines[at - 1].lstrip().startswith("#"):
                at -= 1
            yield _Part("\n".join(lines[start:at]), start + 1, header)
            start, header = at, "rule" if "rule" in found[1] else "reading"
    yield _Part("\n".join(lines[start:]), start + 1, header)


def _parsed(text: str, name: str) -> values.Table:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{name} is nested too deeply for a rules file.") from None
    except ValueError as error:
        lines, found = text.rstrip().split("\n"), _AT_LINE.search(str(error))
        at = min(int(found[1]), len(lines)) if found and found[1] else len(lines)
        said, line = _AT_LINE.sub("", str(error))[:200], lines[at - 1].strip()
        lacks_quotes = said == "Invalid value" or _BARE_AMOUNT.search(line)
        hint = ' Text goes in straight quotes, and so do "7d" and "1%".' if lacks_quotes else ""
        raise InputError(
            f"{name}, line {at}, is not TOML: {said}, in {quote_for_message(line)}.{hint}"
        ) from None


@contextmanager
def _within(name: str, part: _Part | None, what: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        line = f"line {part.line_of(getattr(error, 'key', None))}" if part else ""
        raise InputError(f"{', '.join(filter(None, [name, line, what]))}: {error}") from None


def _check_top(document: values.Table) -> None:
    version = document.get("version", VERSION)
    if isinstance(version, bool) or not isinstance(version, int) or version < 1:
        raise values.KeyFault(
            "version", f"The version is a whole number, as in version = {VERSION}."
        )
    if version > VERSION:
        raise values.KeyFault(
            "version",
            f"It is from a newer ONP Studio: it has version {version}, and this one reads up to "
            f"{VERSION}. Please upgrade.",
        )
    values.refuse_unknown_keys(document, ("version", "reading", "rule"))
    tables = document.get("rule", [])
    if not isinstance(tables, list) or not all(isinstance(each, dict) for each in tables):
        raise values.KeyFault("rule", "Each rule begins with [[rule]], in double brackets.")
    if not isinstance(document.get("reading", {}), dict):
        raise values.KeyFault("reading", "The reading options begin with [reading].")
    limits.refuse_above(limits.RULES, len(tables), "rules", "Split the file.")


def rules_in(text: str, name: str = "The rules") -> RuleList:
    document, parts = _parsed(text, name), list(_parts(text))
    with _within(name, _Part(re.sub(r"\[+(\w+)\]+", r"\1 =", text), 1)):
        _check_top(document)
    tables = document.get("rule", [])
    own: list[_Part | None] = [each for each in parts if each.header == "rule"]
    if len(own) != len(tables):  # they are written as one list
        own = [None] * len(tables)
    with _within(name, next((each for each in parts if each.header == "reading"), parts[0])):
        reading = keywords_in(document.get("reading", {}))
    rules = []
    for number, (table, part) in enumerate(zip(tables, own, strict=True), 1):
        title = f" ({quote_for_message(table['name'])})" if "name" in table else ""
        with _within(name, part, f"rule {number}{title}"):
            rules.append(named_rule_in(table, part.text.strip("\n") if part else ""))
    head = "\n\n".join(each.text.strip("\n") for each in parts if each.header != "rule")
    return RuleList(tuple(rules), reading, head=head.strip("\n"))


def text_of_file(path: PathLike) -> str:
    try:
        with open_to_read(path) as stream:
            content = stream.read(limits.RULES_BYTES + 1)
    except OSError as error:
        raise cannot_read(path, error) from None
    with _within(quote_for_message(Path(path).name), None):
        if len(content) > limits.RULES_BYTES:
            raise InputError(f"A rules file has at most {limits.RULES_BYTES:,} bytes.")
        return to_utf8(content, None, []).decode().replace("\r\n", "\n")


def read_rule_file(path: PathLike) -> RuleList:
    return rules_in(text_of_file(path), quote_for_message(Path(path).name))
