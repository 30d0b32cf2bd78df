"""A finding's figures as bars."""

from xml.etree.ElementTree import Element

from onp_core.base.words import percent
from onp_core.export.report.markup import picture, tag
from onp_core.findings.finding import Finding
from onp_core.results.outcome import Rate, Rates

_WIDTH = 200
_THICKNESS = 10


def bars_of(finding: Finding) -> Element:
    return _share(finding) if finding.rates is None else rate_bars(finding.rates)


def _share(finding: Finding) -> Element:
    share = finding.checked.share
    counts = f"{finding.support:,} of {finding.out_of:,}"
    top = 25
    parts = [
        tag("text.figure.absent", percent(share), x=0, y=18),
        tag("text.faint.end", counts, x=_WIDTH, y=18),
        tag("rect.rest", x=0, y=top, width=_WIDTH, height=_THICKNESS),
        tag("rect.absent", x=0, y=top, width=max(share * _WIDTH, 2), height=_THICKNESS),
    ]
    if not finding.is_against_chance or finding.chance is None:
        return picture(_WIDTH, 38, counts, *parts)
    x = finding.chance * _WIDTH
    chance = f"chance: {percent(finding.chance)}"
    parts += [
        tag("path.mark", d=f"M{x:.1f} {top - 3}v{_THICKNESS + 7}"),
        tag("text.middle", chance, x=min(max(x, 34), _WIDTH - 34), y=51),
    ]
    return picture(_WIDTH, 55, f"{counts}; {chance}", *parts)


def rate_bars(rates: Rates, name: str = "with the absence") -> Element:
    scale = _WIDTH / min(1.15 * max(rate.interval[1] for rate in rates), 1)
    parts = [
        *_rate(rates.with_pattern, name, "absent", 0, scale),
        *_rate(rates.otherwise, "otherwise", "faint", 42, scale),
    ]
    return picture(_WIDTH, 80, str(rates), *parts)


def _rate(rate: Rate, name: str, colour: str, top: float, scale: float) -> list[Element]:
    if not rate.total:
        return [tag("text.faint", f"No cases {name}", x=0, y=top + 18)]
    low, high = (edge * scale for edge in rate.interval)
    bar = top + 24
    middle = bar + _THICKNESS / 2
    words = tag("tspan.faint", name, dx=6)
    return [
        tag("text", tag(f"tspan.figure.{colour}", percent(rate.share)), words, x=0, y=top + 18),
        tag(
            f"rect.{colour}", x=0, y=bar, width=rate.share * scale, height=_THICKNESS, opacity="0.6"
        ),
        tag("path.mark", d=f"M{low:.1f} {middle - 3}v6m0 -3H{high:.1f}m0 -3v6"),
    ]
