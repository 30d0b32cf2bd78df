"""`onp mine`, apart from the other commands so that it starts without their imports."""

from argparse import Namespace

from onp_core.base.errors import InputError, Mention
from onp_core.base.setting import from_keywords
from onp_core.base.words import counted
from onp_core.cli.inputs import load_subject
from onp_core.cli.terminal import Terminal
from onp_core.export import derived, tables
from onp_core.mining.run import mine_request
from onp_core.project.reader import is_project
from onp_core.results.evidence import UNSCORABLE
from onp_core.results.filters import Filter
from onp_core.results.selection import Selection
from onp_core.results.shuffling import Shuffling
from onp_core.results.utility import weights_of


def _check_words(arguments: Namespace) -> None:
    for name in ("sentences", "notes"):
        if getattr(arguments, name) and arguments.table != "patterns":
            raise InputError(
                Mention(name), " does not go with ", Mention("table", arguments.table), "."
            )
    if arguments.notes and not is_project(arguments.input):
        raise InputError(Mention("notes"), " needs a project as input, which holds the stars.")


def mine(arguments: Namespace, terminal: Terminal) -> bool:
    _check_words(arguments)
    subject, control = load_subject(arguments, terminal), terminal.control
    database, request = subject.database, subject.request
    given = vars(arguments)
    selection = Selection(
        from_keywords(Filter, given),
        weights_of(arguments.weights or ""),
        bool(arguments.score),
        from_keywords(Shuffling, given),
        arguments.outcome,
    )
    selection.check(database)
    result = mine_request(database, request, arguments.threads, control)
    control.check()
    table, chosen = selection.apply(result, arguments.threads, control)
    if arguments.table == "positions":
        sheet = derived.position_sheet(result, chosen)
    elif arguments.table == "features":
        sheet = derived.feature_sheet(result, chosen.nonzero()[0], control)
    else:
        stars = subject.stars if arguments.notes else None
        sheet = tables.pattern_sheet(table, chosen.nonzero()[0], arguments.sentences, stars)
    terminal.write(sheet, arguments.output)
    minsup = "" if isinstance(request.minsup, int) else f" at minsup {result.settings.minsup:,}"
    terminal.say(f"{result.summary()}{minsup}; {counted(result.candidates, 'candidate')}.")
    if table.scores is not None:
        unscored = int((table.scores.is_empty & (result.lengths > 1)).sum())
        slight = f", {count:,} of them slight" if (count := int(table.slight.sum())) else ""
        terminal.say(
            f"{int(table.scores.significant.sum()):,} significant at the 5% level{slight}."
        )
        if unscored:
            terminal.say(f"{unscored:,} with no score. {UNSCORABLE}")
    if table.rates is not None:
        terminal.say("\n".join(table.rates.outcome.notes))
    if not chosen.all():
        terminal.say(f"{int(chosen.sum()):,} of these pass the filters.")
    terminal.say(result.warning())
    return result.complete
