"""Words that the sentences of all kinds share."""

from onp_core.rules.check import Checked


def share_words(checked: Checked) -> str:
    figures = f"{checked.broken:,} of {checked.out_of:,}"
    return f"in {figures} cases" if checked.counts_cases else f"on {figures} occasions"
