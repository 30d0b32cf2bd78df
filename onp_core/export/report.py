"""One HTML file with the settings, the top patterns and pictures."""

import base64
from collections.abc import Iterable, Mapping, Sequence
from html import escape

from onp_core.analysis.listing import Listing
from onp_core.analysis.sentence import sentence
from onp_core.files import PathLike, replacing
from onp_core.project.stars import Star, Vocabulary
from onp_core.version import __version__

_TOP = 50
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 1040px; margin: 2em auto; padding: 0 1em;
  color: #1b2230; overflow-wrap: anywhere }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; vertical-align: top; padding: 5px 10px;
  border-bottom: 1px solid #d3d7de }
th, td.number { white-space: nowrap } .number { text-align: right } small { color: #5d6676 }
img { max-width: 100%; border: 1px solid #d3d7de; border-radius: 6px }
"""


def _settings(listing: Listing, source: str) -> Iterable[tuple[str, str]]:
    result = listing.table.result
    settings = result.settings
    yield "Data", source
    yield "Read as", " ".join(result.database.account().splitlines())
    remark = "; negated gaps may be empty" if settings.rules.empty_gaps else ""
    yield "Gap", f"{settings.rules.gap}{remark}"
    yield "Minimum support", f"{settings.minsup:,}"
    yield "Maximum length", str(settings.max_length or "")
    yield "Weak symbols", ", ".join(settings.weak)
    yield "Strong symbols", ", ".join(settings.rules.strong)
    yield (
        "May be negated",
        "" if settings.negatable is None else ", ".join(settings.negatable) or "none",
    )
    yield "Found", f"{result.summary()}. {result.warning()}"


def _pattern_rows(listing: Listing) -> Iterable[str]:
    table = listing.table
    result = listing.table.result
    titles = "".join(f'<th class="number">{name.capitalize()}</th>' for name in table.column_names)
    yield f"<tr><th>Pattern</th>{titles}</tr>"
    for row in listing.rows[:_TOP]:
        pattern = result[row].pattern
        words = sentence(result.database, pattern, result.settings.rules)
        cells = "".join(
            f'<td class="number">{table.text(name, row)}</td>' for name in table.column_names
        )
        first = f"<b>{escape(str(pattern))}</b><br><small>{escape(words)}</small>"
        yield f"<tr><td>{first}</td>{cells}</tr>"


def _star_lists(stars: Sequence[Star], vocabulary: Vocabulary) -> Iterable[str]:
    applying, others = [], []
    for star in stars:
        pattern = vocabulary.pattern_of(star)
        if pattern is not None:
            applying.append(f"<li><b>{escape(str(pattern))}</b> {escape(star.note)}</li>")
        else:
            others.append(f"<li><b>{escape(star.in_full)}</b> {escape(star.note)}</li>")
    for title, items in (
        ("Starred patterns", applying),
        ("Stars that do not apply to this result's symbols", others),
    ):
        if items:
            yield from (f"<h2>{title}</h2><ul>", *items, "</ul>")


def write_report(
    path: PathLike,
    listing: Listing,
    source: str,
    pictures: Mapping[str, bytes],
    stars: Sequence[Star],
    remark: str = "",
) -> None:
    """`pictures` are PNG files by title."""
    parts = [
        '<!DOCTYPE html><html lang="en"><meta charset="utf-8">',
        f"<title>Patterns in {escape(source)}</title><style>{_STYLE}</style>",
        f"<h1>Patterns in {escape(source)}</h1><table>",
        *(
            f"<tr><th>{name}</th><td>{escape(text)}</td></tr>"
            for name, text in _settings(listing, source)
            if text
        ),
        "</table>",
    ]
    if remark:
        parts.append(f"<p>{escape(remark)}</p>")
    parts += _star_lists(stars, Vocabulary(listing.table.result.database))
    for title, png in pictures.items():
        address = "data:image/png;base64," + base64.b64encode(png).decode()
        parts.append(f'<h2>{escape(title)}</h2><img alt="{escape(title)}" src="{address}">')
    shown = f"{min(len(listing.rows), _TOP)} of {len(listing.rows):,}"
    parts += [
        f"<h2>The first {shown} patterns, by {escape(listing.arrangement.sort_by)}</h2><table>",
        *_pattern_rows(listing),
        f"</table><p><small>Made with ONP Studio {__version__}.</small></p></html>",
    ]
    with replacing(path) as stream:
        stream.write("\n".join(parts).encode(errors="replace"))
