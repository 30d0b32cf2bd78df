"""What every report has round its sections."""

from xml.etree.ElementTree import Element

from onp_core.base.control import Control
from onp_core.base.files import PathLike, replacing
from onp_core.base.version import __version__
from onp_core.export.report import account
from onp_core.export.report.chips import Chips
from onp_core.export.report.markup import Part, page_bytes, tag
from onp_core.export.report.style import STYLE

_MOST_BINS_IN_KEY = 12


def section(title: str, *parts: Part) -> Element:
    return tag("section", tag("h2", title), *parts)


def _bins(chips: Chips) -> Element | None:
    """A key to the names of the bins, which the first section uses at once."""
    database = chips.database
    entries = [
        tag("span", chips.present(name), f" {span}")
        for name, span in account.bin_spans(database).items()
        if name in database.code_of and span not in (name, database.label(name))
    ]
    return tag("div.bins", *entries) if 0 < len(entries) <= _MOST_BINS_IN_KEY else None


def page_of(title: str, chips: Chips, *sections: Part) -> Element:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width"),
        tag("title", title),
        tag("style", STYLE),
    )
    headline = tag("p.faint", account.headline(chips.database))
    header = tag("header", tag("h1", title), headline, _bins(chips))
    footer = tag("footer", f"Made with ONP Studio {__version__}.")
    return tag("html", head, tag("body", header, *sections, footer), lang="en")


def write_page(page: Element, path: PathLike, control: Control) -> None:
    content = page_bytes(page)
    control.check()
    with replacing(path) as stream:
        stream.write(content)
