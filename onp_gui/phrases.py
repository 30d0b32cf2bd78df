"""The core's messages name command-line options. Here they name the window's controls."""

import re

_CONTROLS = {
    "--date-order dmy or --date-order mdy": "“Date order”",
    "--decimal . or --decimal ,": "“Decimal mark”",
    "--separator comma or --decimal ,": "“Separator” or “Decimal mark”",
    "with --bins categories": "under “Values are”",
    "pass it as --missing": "list it under “Unknown values”",
    "--holes break": "another choice under “Holes”",
    "--date-order": "“Date order”",
    "--time-format": "“Time format”",
    "--timezone": "“Time zone”",
    "--decimal": "“Decimal mark”",
    "--separator": "“Separator”",
    "--encoding": "“Encoding”",
    "--header": "“Header row”",
    "--sheet": "“Sheet”",
    "--format": "“Format”",
    "--flatten": "“Flatten itemsets”",
    "--sampling": "“Sampling”",
    "--where": "“Only rows where”",
    "--split": "“New sequence”",
    "--time": "“Time”",
    "--cuts": "Cuts",
    "--labels": "The list of labels",
}
_OPTION = re.compile("|".join(map(re.escape, _CONTROLS)))
_ASIDE = re.compile(r" \(--[a-z, -]+\)")


def for_window(message: str) -> str:
    """Quoted parts are the user's own text and stay as they are."""
    parts = re.split(r"((?<!\w)'.*?'(?!\w))", message)
    parts[::2] = [
        _OPTION.sub(lambda found: _CONTROLS[found[0]], _ASIDE.sub("", part)) for part in parts[::2]
    ]
    return "".join(parts)


def names_an_option(message: str) -> bool:
    return for_window(message) != message
