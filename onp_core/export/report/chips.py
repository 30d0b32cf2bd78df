"""Symbols and patterns as coloured chips, as the window draws them."""

from xml.etree.ElementTree import Element

from onp_core.export.report.markup import tag
from onp_core.model.colours import ink_on, symbol_colours
from onp_core.model.database import SequenceDatabase
from onp_core.model.pattern import Pattern
from onp_core.model.scheduled import Scheduled
from onp_core.results.sentence import where_words

_MOST_TERMS = 41


class Chips:
    def __init__(self, database: SequenceDatabase) -> None:
        self.database = database
        self.colours = symbol_colours(database)

    def present(self, symbol: str) -> Element:
        colour = self.colours[self.database.codes_of(symbol)[0]]
        style = f"background:{colour};color:{ink_on(colour)}"
        return tag("span.chip", self.database.label(symbol), style=style)

    def absent(self, symbol: str, lack: str = "no") -> Element:
        dot = tag("span.dot", style=f"background:{self.colours[self.database.codes_of(symbol)[0]]}")
        return tag("span.chip.absent", dot, f"{lack} {self.database.label(symbol)}")

    def pattern(self, pattern: Pattern, with_gap: bool = True) -> Element:
        if isinstance(pattern, Scheduled):
            occasions, lacking = pattern.labels
            plain = (
                tag("span.chip.occasions", occasions),
                " ",
                tag("span.chip.absent", f"no {lacking}"),
            )
            return tag("span.chips", *plain, title=str(pattern))
        chips = [] if pattern.before is None else [self.absent(pattern.before, pattern.lack)]
        chips.append(self.present(pattern.symbols[0]))
        for absent, symbol in zip(pattern.absent, pattern.symbols[1:], strict=True):
            chips.append(tag("span.faint", "→") if absent is None else self.absent(absent))
            chips.append(self.present(symbol))
        if pattern.after is not None:
            chips.append(self.absent(pattern.after, pattern.lack))
        if len(chips) > _MOST_TERMS:
            chips[_MOST_TERMS:] = [tag("span.faint", f"… {pattern.length:,} symbols in all")]
        if with_gap and (when := where_words(self.database, pattern)):
            chips.append(tag("span.faint", when))
        spaced = [part for chip in chips for part in (chip, " ")]  # for text that is copied
        return tag("span.chips", *spaced, title=str(pattern))
