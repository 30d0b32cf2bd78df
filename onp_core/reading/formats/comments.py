"""Comment lines in text that has one sequence or one number a line."""

import re

from onp_core.base.errors import quote_for_message
from onp_core.base.notes import Note
from onp_core.base.words import counted
from onp_core.reading.options import ReadOptions

_MARKED = re.compile(rb"^[ \t]*(?:#|//).*", re.MULTILINE)
_MARK = re.compile(rb"#|(?<!:)//")
_ERROR_CELL = re.compile(rb"\s*#(?:N/?A|NV|[A-Z/0]+[!?])(?![A-Z])", re.IGNORECASE)
_SPACED = re.compile(rb"\s*(?:#+|//)(?:\s|$)")


def without_comments(text: bytes, options: ReadOptions, notes: list[str]) -> bytes:
    """Their lines stay, empty, so that the others keep their numbers.

    Where # also stands inside lines it is a symbol, and only "# …" at the top is a comment.
    """
    if options.every_row or not (b"#" in text or b"//" in text):
        return text
    rest = _MARKED.sub(b"", text)
    if not rest.strip():
        return text
    top = text.count(b"\n") - rest.lstrip().count(b"\n")
    top_end = len(text) - len(text.split(b"\n", top)[-1])
    is_symbol = bool(_MARK.search(rest))
    has_numbers = not re.search(rb"[A-DF-Za-df-z]", rest[:10_000])
    comments: list[bytes] = []

    def emptied(line: re.Match[bytes]) -> bytes:
        is_spaced, is_on_top = bool(_SPACED.match(line[0])), line.start() < top_end
        is_comment = is_spaced and is_on_top if is_symbol else is_spaced or has_numbers
        if not is_comment or _ERROR_CELL.match(line[0]):
            return line[0]
        comments.append(line[0])
        return b""

    text = _MARKED.sub(emptied, text)
    if comments:
        first = quote_for_message(comments[0].decode(errors="replace").strip(), 30)
        count, start = counted(len(comments), "comment"), "from " if comments[1:] else ""
        notes.append(Note(f"{count} left out: {start}{first}", "every_row"))
    return text
