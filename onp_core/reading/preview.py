"""Reading step by step, for someone who watches and corrects the guesses."""

from dataclasses import dataclass, replace

from onp_core.base.control import Control
from onp_core.base.errors import InputError
from onp_core.base.setting import setting_of, settings_of
from onp_core.model.binning import Binning
from onp_core.model.database import SequenceDatabase
from onp_core.model.sequences import Sequences
from onp_core.reading.clues import together, with_further_series
from onp_core.reading.files.source import Source
from onp_core.reading.formats.registry import Opened
from onp_core.reading.options import AUTO, FILE_FORMAT, SHAPES, ReadOptions
from onp_core.reading.origin import Origin
from onp_core.reading.pipeline import open_source, to_sequences
from onp_core.reading.tables.attribute_choice import as_option, named_indexes
from onp_core.reading.tables.default_shape import suggested_shape
from onp_core.reading.tables.table import Table
from onp_core.symbols.discretize import discretize_anew

_NO_SHAPE = {
    name: setting_of(ReadOptions, name).default
    for name in (*SHAPES, "time", "group", "where", "every", "differences", "from_", "to")
}
_FILE_OPTIONS = [each.name for each in settings_of(ReadOptions) if each.section == FILE_FORMAT]


@dataclass(frozen=True, eq=False)
class Attempt:
    """How far reading got. Either `database` or `problem` is set once it is tried."""

    source: Source
    options: ReadOptions
    as_numbers: bool | None = None
    opened: Opened | None = None
    data: Sequences | None = None
    binning: Binning | None = None
    database: SequenceDatabase | None = None
    origin: Origin | None = None
    problem: InputError | None = None

    @property
    def table(self) -> Table | None:
        content = None if self.opened is None else self.opened.content
        return content if isinstance(content, Table) else None

    def with_choices(self, options: ReadOptions, as_numbers: bool | None) -> "Attempt":
        """An opened table is kept unless an option about the file itself has changed."""
        same_file = all(
            getattr(options, name) == getattr(self.options, name) for name in _FILE_OPTIONS
        )
        opened = self.opened if same_file and self.table else None
        return Attempt(self.source, options, as_numbers, opened, binning=self.binning)

    def with_series_together(self) -> "Attempt":
        if self.table is None:
            return self
        return self.with_choices(together(self.table, self.options), None)


def open_and_guess(attempt: Attempt, control: Control) -> Attempt:
    """The quick first half: the format and, for a table with no fitting shape, a guess."""
    if attempt.opened is not None:
        return attempt
    options, shapeless = attempt.options, replace(attempt.options, **_NO_SHAPE)
    if options.attributes:  # another table has other columns to keep
        shapeless = replace(shapeless, attributes=(AUTO,))
    try:
        opened = open_source(attempt.source, options, attempt.as_numbers, control)
        if not isinstance(opened.content, Table):
            options = replace(shapeless, differences=options.differences)
        elif not _fits(opened.content, options) and opened.content.head:
            options = suggested_shape(opened.content, shapeless, attempt.as_numbers, control)
        elif not _has_attributes(opened.content, options):
            options = replace(options, attributes=(AUTO,))
    except InputError as error:
        return replace(attempt, problem=error)
    return replace(attempt, opened=opened, options=options)


def _fits(table: Table, options: ReadOptions) -> bool:
    try:
        table.used_by(options)
    except InputError:
        return False
    return options.has_shape


def _has_attributes(table: Table, options: ReadOptions) -> bool:
    try:
        named_indexes(table, options.named_attributes)
    except InputError:
        return False
    return True


def finish(attempt: Attempt, control: Control) -> Attempt:
    """Read all the rows and bin them, as `attempt.binning` says if it suits them."""
    attempt = open_and_guess(attempt, control)
    if attempt.opened is None:
        return attempt
    try:
        data = to_sequences(attempt.opened, attempt.options, attempt.as_numbers, control)
        data = with_further_series(data, attempt.table, attempt.options)
        control.report("Binning")
        binning, has_numbers = attempt.binning, not isinstance(data, SequenceDatabase)
        if data.lanes:
            binning = Binning(method="auto", columns=binning.columns if binning else ())
        elif binning is None or bool(binning.as_numbers) != has_numbers:
            binning = Binning(method="auto" if has_numbers else None)
        database = discretize_anew(data, binning).prepared()
    except InputError as error:
        return replace(attempt, problem=error)
    source = attempt.source
    path = None if source.path is None else str(source.path)
    # The columns are recorded by name, so that what is kept does not hang on a later guess.
    kept = [each.name for each in data.attributes]
    options = replace(
        attempt.options, attributes=as_option(attempt.table, kept) if attempt.table else ()
    )
    origin = Origin(source.name, path, source.digest, options, attempt.as_numbers)
    return replace(attempt, data=data, binning=database.binning, database=database, origin=origin)
