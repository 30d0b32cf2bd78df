"""Telling XML and HTML by their first tag, without parsing them."""

import codecs
import re

_PROLOG = r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>)*+"
_FIRST_TAG = re.compile(
    _PROLOG + r"<(?:[\w.-]+:)?([^\W\d][\w.-]*)[\s/>]", re.DOTALL | re.IGNORECASE
)


def head_as_text(head: bytes) -> str:
    """Good enough to look for marks in."""
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return head.decode("utf-16", "replace")
    return head.decode("utf-8-sig", "replace")


def first_tag(text: str) -> str | None:
    found = _FIRST_TAG.match(text)
    return found[1] if found else None
