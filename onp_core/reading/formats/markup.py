"""Telling XML and HTML by their first tag, without parsing them."""

import re

from onp_core.reading.files.decoding import marked_encoding

_PROLOG = r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>)*+"
_FIRST_TAG = re.compile(
    _PROLOG + r"<(?:[\w.-]+:)?([^\W\d][\w.-]*)[\s/>]", re.DOTALL | re.IGNORECASE
)


def head_as_text(head: bytes) -> str:
    """Good enough to look for marks in."""
    return head.decode(marked_encoding(head) or "utf-8", "replace")


def first_tag(text: str) -> str | None:
    found = _FIRST_TAG.match(text)
    return found[1] if found else None
