"""Reading a project. Nothing in the file is trusted."""

from __future__ import annotations

import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import msgspec
import numpy as np

from onp_core.base import limits
from onp_core.base.control import UNWATCHED, Control
from onp_core.base.errors import InputError, quote_for_message
from onp_core.base.files import PathLike, cannot_read, open_to_read
from onp_core.mining.result import FrequentPatterns, Level
from onp_core.model.database import NO_NEGATION, SequenceDatabase
from onp_core.model.gaps import checked_gap, reaching
from onp_core.model.sequences import Sequences
from onp_core.project import schema
from onp_core.project.members import Members, require
from onp_core.project.model import Mined, Project
from onp_core.project.saved_data import DataReader
from onp_core.project.saved_rules import rule_of, stars_of
from onp_core.project.version2 import SavedPatterns
from onp_core.reading import formats  # noqa: F401 (they are the choices of a setting)
from onp_core.reading.files.source import read_source
from onp_core.reading.origin import Origin
from onp_core.results.table import Held, PatternTable, Scores, count_out_of
from onp_core.results.utility import weights_of
from onp_core.symbols.discretize import discretize

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    ValueError,
    RuntimeError,
    OverflowError,
    SyntaxError,
)


class _RefusalError(InputError):
    """Already says all there is to say, unlike a fault found in some part."""


def is_project(path: PathLike) -> bool:
    return Path(path).suffix.lower() == ".onp"


def read_project(path: PathLike, control: Control = UNWATCHED) -> Project:
    name = quote_for_message(Path(path).name)
    try:
        with open_to_read(path) as stream, zipfile.ZipFile(stream) as archive:
            return _Reader(archive, name, control).project()
    except _RefusalError:
        raise
    except OSError as error:
        raise cannot_read(path, error) from None
    except _DAMAGE as error:
        if "not a zip file" in str(error):
            raise InputError(f"{name} is cut off, or is not an ONP Studio project.") from None
        raise InputError(f"{name} is damaged: {' '.join(str(error).split())[:200]}") from None


def source_has_changed(
    origin: Origin, project_path: PathLike, control: Control = UNWATCHED
) -> bool:
    """False also where the source is neither at its old path nor beside the project."""
    if not origin.path:
        return False
    beside = [Path(project_path).parent / Path(name).name for name in (origin.path, origin.name)]
    for path in (Path(origin.path), *beside):
        try:
            if path.is_file():
                return read_source(path, control).digest != origin.digest
        except (ValueError, OSError):
            continue
    return False


class _Reader:
    def __init__(self, archive: zipfile.ZipFile, name: str, control: Control) -> None:
        self.archive = archive
        self.name = name
        self.members = Members(archive, control)
        self._sequences: dict[int, Sequences] = {}
        self._saved_patterns: SavedPatterns | None = None
        self.manifest = self._manifest()

    def _manifest(self) -> schema.Manifest:
        if (
            unpacked := sum(member.file_size for member in self.archive.infolist())
        ) > limits.PROJECT_BYTES:
            raise _RefusalError(
                f"{self.name} unpacks to {unpacked:,} bytes, more "
                f"than the limit of {limits.PROJECT_BYTES:,}."
            )
        plain = (
            msgspec.json.decode(self.members.content(schema.MANIFEST))
            if schema.MANIFEST in self.archive.namelist()
            else None
        )
        if not isinstance(plain, dict) or plain.get("format") != schema.FORMAT:
            raise _RefusalError(f"{self.name} is not an ONP Studio project.")
        version = plain.get("version")
        require(isinstance(version, int) and version >= 1, "It has no format version.")
        if plain["version"] > schema.VERSION:
            raise _RefusalError(
                f"{self.name} is from a newer ONP Studio: it has format {version}, and "
                f"this one reads up to {schema.VERSION}. Please upgrade."
            )
        if plain["version"] < 3:
            self._saved_patterns = msgspec.convert(plain, SavedPatterns)
            plain["stars"] = []
        return msgspec.convert(plain, schema.Manifest)

    def _data(self, index: int) -> Sequences:
        require(
            0 <= index < len(self.manifest.sequences), "It refers to data that it does not hold."
        )
        if index not in self._sequences:
            self._sequences[index] = DataReader(self.members, self.manifest).built(
                self.manifest.sequences[index]
            )
        return self._sequences[index]

    def _database(self, index: int) -> SequenceDatabase:
        database = self._data(index)
        if not isinstance(database, SequenceDatabase):
            raise InputError("Its symbols are missing.")
        if index == self.manifest.database != self.manifest.data and database.binning:
            data = self._data(self.manifest.data)
            if data.values is not None and data.size != database.size:
                again = discretize(data, database.binning)
                if again.size == database.size:
                    database = self._sequences[index] = replace(database, as_read=again.as_read)
        return database.prepared()

    def _mined(self, record: schema.ResultRecord) -> Mined:
        database = self._database(record.database)
        levels = []
        database.encode(record.settings.rules.strong)
        for gaps, (terms_name, supports_name) in enumerate(record.levels):
            terms = self.members.array(
                terms_name,
                np.int32,
                (None, 2 * gaps + 1),
                (NO_NEGATION, len(database.alphabet) - 1),
            )
            require(len(terms) and terms[:, ::2].min() >= 0, "A pattern lacks a symbol.")
            levels.append(
                Level(
                    terms,
                    self.members.array(supports_name, np.int64, (len(terms),), (1, database.size)),
                )
            )
        result = FrequentPatterns(
            database,
            record.settings,
            tuple(levels),
            record.candidates,
            record.seconds,
            record.stopped,
        )
        rows = (len(result),)
        forms = self.members.array(record.forms, np.int64, rows, (0, len(result) - 1))
        require(
            (result.lengths[forms] == result.lengths).all() and not result.negations[forms].any(),
            "A family has no positive form.",
        )
        sequences = self.members.array(record.sequences, np.int64, rows, (0, len(database)))
        held = self._held(record, result)
        table = PatternTable(result, forms, sequences, held, self._scores(record, result))
        return Mined(table, record.request)

    def _held(self, record: schema.ResultRecord, result: FrequentPatterns) -> Held:
        if record.out_of is None:
            out_of = count_out_of(result, self.members.control)
            require(out_of.all(), "A pattern does not occur in its data.")
            return Held(result, out_of)
        shape = (int(result.negations.sum()),)
        bounds = (1, result.database.size)
        return Held(result, self.members.array(record.out_of, np.int32, shape, bounds))

    def _scores(self, record: schema.ResultRecord, result: FrequentPatterns) -> Scores | None:
        if record.scores is None:
            return None
        rows = (len(result),)
        surprise, significant, chance = (
            self.members.array(name, kind, rows)
            for name, kind in zip(record.scores, (np.float64, np.bool_, np.float64), strict=True)
        )
        weakest = None
        if record.weakest is not None:
            weakest = self.members.array(record.weakest, np.int32, rows, (0, len(result.levels)))
            require(
                (weakest < np.maximum(result.negations, 1)).all(),
                "A score belongs to no negation.",
            )
        return Scores(surprise, significant, chance, weakest)

    def project(self) -> Project:
        manifest = self.manifest
        database = self._database(manifest.database)
        view = manifest.view
        # The gap is saved as the window had it, even with its limits the wrong way round.
        replace(manifest.request, gap=reaching(None, bool(database.lanes))).check(database)
        for limit in manifest.request.gap:
            checked_gap((limit or 0, None))
        require(min(view.current_match, view.point or 0) >= 0, "A setting is negative.")
        origin = manifest.origin
        if manifest.exact_path is not None:
            origin = replace(origin, path=unquote(manifest.exact_path, errors="surrogatepass"))
        if view.arrangement.sort_by == "kept":
            view = replace(view, arrangement=replace(view.arrangement, sort_by="held"))
        project = Project(
            origin=origin,
            data=self._data(manifest.data),
            database=database,
            request=manifest.request,
            weights=weights_of(manifest.weights),
            shuffling=manifest.shuffling,
            mined=None if manifest.result is None else self._mined(manifest.result),
            stars=stars_of(manifest, database),
            rules_file=manifest.rules_file,
            dismissed=tuple(rule_of(each, database) for each in manifest.dismissed),
            selection=rule_of(manifest.selection, database) if manifest.selection else None,
            view=view,
        )
        if self._saved_patterns is not None:
            project = self._saved_patterns.added_to(project)
        rules = [*(star.rule for star in project.stars), project.selection, *project.dismissed]
        require(
            all(dict(rule.meanings).keys() == rule.mentions for rule in filter(None, rules)),
            "A rule does not say what its symbols stand for.",
        )
        return project
