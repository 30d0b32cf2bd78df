"""HTML and SVG as a tree, in which a string is always text and never markup."""

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element, tostring

from onp_core.base.errors import readable

Part = Element | str | None
"""None and "" stand for a part that is left out."""

_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")


def tag(name: str, /, *parts: Part, **attributes: str | float) -> Element:
    """The name may have classes, as in "p.faint.small". In an attribute's name, _ stands for -."""
    name, *classes = name.split(".")
    element = Element(name, {"class": " ".join(classes)} if classes else {})
    for key, value in attributes.items():
        text = value if isinstance(value, str) else f"{round(float(value), 1):g}"
        element.set(key.replace("_", "-"), text)
    for part in parts:
        if isinstance(part, Element):
            element.append(part)
        elif part and len(element):
            element[-1].tail = (element[-1].tail or "") + part
        elif part:
            element.text = (element.text or "") + part
    return element


def picture(width: float, height: float, description: str, *parts: Part) -> Element:
    box = f"0 0 {width:g} {height:g}"
    return tag("svg", *parts, viewBox=box, width=width, role="img", aria_label=description)


def fact_list(facts: Iterable[tuple[str, str]]) -> Element:
    """Titles with their texts. One with no text is left out."""
    rows = (tag("div", tag("dt", title), tag("dd", text)) for title, text in facts if text)
    return tag("dl", *rows)


def page_bytes(root: Element) -> bytes:
    text = tostring(root, encoding="unicode", method="html")
    return f"<!DOCTYPE html>\n{_CONTROLS.sub(chr(0xFFFD), readable(text))}\n".encode()
