"""`onp learn` and `onp check`."""

from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.files import cannot_write, check_target
from onp_core.base.words import counted
from onp_core.cli.inputs import check_output, guess_line, load_subject, wants_report
from onp_core.cli.terminal import Terminal, standard_output
from onp_core.export.report.subject import Subject
from onp_core.export.report.verdicts import write_check_report
from onp_core.export.table_file import is_named_for_a_table
from onp_core.export.verdicts import CHECK_SHEETS
from onp_core.findings.learning.learn import learn_rules
from onp_core.project.reader import is_project
from onp_core.reading.origin import Origin
from onp_core.rules.file.reader import RuleList, read_rule_file
from onp_core.rules.file.reading_keys import cut_as, overridden, read_for
from onp_core.rules.file.writer import refuse_to_replace_edits, save_learned, sealed, text_of
from onp_core.rules.verdicts import check_rules, summary_of


def learn(arguments: Namespace, terminal: Terminal) -> bool:
    output = None if arguments.output == "-" else arguments.output
    if output is not None:
        check_target(output, arguments.input)
        if is_named_for_a_table(output):
            raise cannot_write(output, "rules are written as TOML. End the name in .toml")
        refuse_to_replace_edits(output)
    subject = load_subject(Namespace(**vars(arguments) | {"output": None}), terminal)
    rules = learn_rules(subject.database, terminal.control)
    if output is None:
        with standard_output() as stream:
            stream.write(sealed(text_of(rules)).encode())
    else:
        save_learned(rules, output)
    terminal.say(f"Learned {counted(len(rules), 'rule')}." if rules else "")
    terminal.say("\n".join(rules.notes))
    return True


def _subject(arguments: Namespace, rules: RuleList, terminal: Terminal) -> Subject:
    if is_project(arguments.input):
        subject = load_subject(arguments, terminal)
        return replace(subject, database=cut_as(rules.reading, subject.database))
    keywords = overridden(rules.reading, vars(arguments))
    database, used = read_for(rules, keywords, arguments.input, terminal.control)
    given = dict.fromkeys(vars(arguments)) | keywords | {"attributes": used.attributes}
    terminal.preface = guess_line(given, used, database) + database.account()
    origin = Origin(Path(arguments.input).name, arguments.input, "", used)
    return Subject(origin=origin, database=database)


def check(arguments: Namespace, terminal: Terminal) -> bool:
    """Returns whether no rule is broken more than it tolerates."""
    check_output(arguments, arguments.input, arguments.rules)
    rules = read_rule_file(arguments.rules)
    if not rules:
        name = quote_for_message(Path(arguments.rules).name)
        raise InputError(f"{name} holds no rule. Each begins with a line [[rule]].")
    subject = _subject(arguments, rules, terminal)
    results = check_rules(rules, subject.database, terminal.control)
    with suppress(BrokenPipeError):  # the status must still tell
        if wants_report(arguments):
            write_check_report(arguments.output, subject, results, terminal.control)
        else:
            terminal.write(CHECK_SHEETS[arguments.table](results), arguments.output)
        terminal.say("\n".join([*results.notes, summary_of(results)]))
    return not results.is_broken
