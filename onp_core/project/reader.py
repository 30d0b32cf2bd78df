"""Reading a project. Nothing in the file is trusted."""

from __future__ import annotations

import math
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from onp_core import limits
from onp_core.analysis.table import PatternTable, Scores, kept_shares
from onp_core.analysis.utility import weights_of
from onp_core.control import UNWATCHED, Control
from onp_core.database import NO_NEGATION, Array, SequenceDatabase, Sequences, check_offsets
from onp_core.errors import InputError, quote_for_message
from onp_core.files import PathLike, cause_of
from onp_core.late import pl
from onp_core.mining.result import FrequentPatterns, Level
from onp_core.notes import Note
from onp_core.project import schema
from onp_core.project.model import Mined, Project
from onp_core.reading.files.source import read_source
from onp_core.reading.origin import Origin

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
        with zipfile.ZipFile(path) as archive:
            return _Reader(archive, name, control).project()
    except _RefusalError:
        raise
    except OSError as error:
        raise InputError(
            f"Cannot read {quote_for_message(path, 200)}: {cause_of(error)}."
        ) from None
    except _DAMAGE as error:
        if "not a zip file" in str(error):
            raise InputError(f"{name} is cut off, or is not an ONP Studio project.") from None
        raise InputError(f"{name} is damaged: {' '.join(str(error).split())[:200]}") from None


def source_has_changed(
    origin: Origin, project_path: PathLike, control: Control = UNWATCHED
) -> bool:
    """False also where the source is neither at its old path nor beside the project."""
    for path in (
        (Path(origin.path), Path(project_path).with_name(Path(origin.name).name or "_"))
        if origin.path
        else ()
    ):
        try:
            if path.is_file():
                return read_source(path, control).digest != origin.digest
        except (InputError, OSError):
            continue
    return False


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise InputError(fault)


class _Reader:
    def __init__(self, archive: zipfile.ZipFile, name: str, control: Control) -> None:
        self.archive = archive
        self.name = name
        self.control = control
        self._arrays: dict[tuple[str, Any], Array] = {}
        self._sequences: dict[int, Sequences] = {}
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
            msgspec.json.decode(self._bytes(schema.MANIFEST))
            if schema.MANIFEST in self.archive.namelist()
            else None
        )
        if not isinstance(plain, dict) or plain.get("format") != schema.FORMAT:
            raise _RefusalError(f"{self.name} is not an ONP Studio project.")
        version = plain.get("version")
        _require(isinstance(version, int) and version >= 1, "It has no format version.")
        if plain["version"] > schema.VERSION:
            raise _RefusalError(
                f"{self.name} is from a newer ONP Studio: it has format {version}, and "
                f"this one reads up to {schema.VERSION}. Please upgrade."
            )
        return msgspec.convert(plain, schema.Manifest)

    def _bytes(self, name: str) -> bytes:
        # With a size, a member that lies about its own is not unpacked beyond it.
        with self.archive.open(name) as member:
            return member.read(self.archive.getinfo(name).file_size + 1)

    def _array(
        self,
        name: str,
        dtype: Any,
        shape: tuple[int | None, ...],
        bounds: tuple[int, int] | None = None,
    ) -> Array:
        self.control.report("Opening the project", len(self._arrays), len(self.archive.namelist()))
        if (name, dtype) not in self._arrays:
            with self.archive.open(name) as member:
                _require(np.lib.format.read_magic(member) == (1, 0), f"{name} is no plain array.")
                stored_shape, is_fortran, stored = np.lib.format.read_array_header_1_0(member)
                _require(
                    stored.kind == np.dtype(dtype).kind and not is_fortran,
                    f"{name} has the wrong type.",
                )
                size = math.prod(stored_shape) * stored.itemsize
                _require(
                    size == self.archive.getinfo(name).file_size - member.tell(),
                    f"{name} has the wrong size.",
                )
                raw = np.frombuffer(member.read(size), stored).reshape(stored_shape)
            self._arrays[name, dtype] = raw.astype(
                dtype, casting="safe" if stored.itemsize <= np.dtype(dtype).itemsize else "unsafe"
            )
            _require(
                stored.kind != "i" or (self._arrays[name, dtype] == raw).all(),
                f"{name} is out of range.",
            )
        array = self._arrays[name, dtype]
        fits = array.ndim == len(shape) and all(
            want in (None, has) for want, has in zip(shape, array.shape, strict=True)
        )
        _require(fits, f"{name} does not fit the other arrays.")
        if bounds is not None and array.size:
            _require(
                bounds[0] <= array.min() and array.max() <= bounds[1], f"{name} is out of range."
            )
        return array

    def _data(self, index: int) -> Sequences:
        _require(
            0 <= index < len(self.manifest.sequences), "It refers to data that it does not hold."
        )
        if index not in self._sequences:
            self._sequences[index] = self._built(self.manifest.sequences[index])
        return self._sequences[index]

    def _database(self, index: int) -> SequenceDatabase:
        database = self._data(index)
        if not isinstance(database, SequenceDatabase):
            raise InputError("Its symbols are missing.")
        return database.prepared()

    def _built(self, record: schema.SequencesRecord) -> Sequences:
        offsets = self._array(record.offsets, np.int64, (None,), (0, limits.SYMBOLS))
        _require(
            len(offsets) > 1 and (np.diff(offsets) > 0).all(),
            "A sequence is empty, or its offsets fall.",
        )
        size = int(offsets[-1])
        check_offsets(offsets, size)
        _require(record.step is None or 0 < record.step < 1e12, "Its time step is out of range.")
        layout: dict[str, Any] = {
            "offsets": offsets,
            "step": record.step,
            "quantity": record.quantity,
            "notes": tuple(map(Note.from_stored, record.notes)),
        }
        if record.values is not None:
            layout["values"] = self._array(record.values, np.float64, (size,))
            _require((np.abs(layout["values"]) <= 1e150).all(), "A value is no usable number.")
        if record.times is not None:
            layout["times"] = self._array(record.times, "datetime64[us]", (size,))
        if record.names is not None:
            layout["names"] = pl.Series(
                msgspec.json.decode(self._bytes(record.names), type=list[str]), dtype=pl.String
            )
            _require(
                len(layout["names"]) == len(offsets) - 1, "Names and sequences differ in number."
            )
        if (symbols := record.symbols) is None:
            _require(record.values, "Its data has neither numbers nor symbols.")
            return Sequences(**layout)
        has_bins = symbols.cuts is None or (
            record.values and len(symbols.bins) == len(symbols.cuts) + 1
        )
        _require(has_bins, "Its cuts do not fit its bins.")
        codes = self._array(symbols.codes, np.int32, (size,), (0, len(symbols.alphabet) - 1))
        return SequenceDatabase(
            codes=codes,
            alphabet=symbols.alphabet,
            labels=symbols.labels,
            cuts=symbols.cuts,
            bins=symbols.bins,
            binning=symbols.binning,
            **layout,
        )

    def _mined(self, record: schema.ResultRecord) -> Mined:
        database = self._database(record.database)
        levels = []
        database.encode(record.settings.rules.strong)
        for gaps, (terms_name, supports_name) in enumerate(record.levels):
            terms = self._array(
                terms_name,
                np.int32,
                (None, 2 * gaps + 1),
                (NO_NEGATION, len(database.alphabet) - 1),
            )
            _require(len(terms) and terms[:, ::2].min() >= 0, "A pattern lacks a symbol.")
            levels.append(
                Level(
                    terms, self._array(supports_name, np.int64, (len(terms),), (1, database.size))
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
        forms = self._array(record.forms, np.int64, rows, (0, len(result) - 1))
        _require(
            (result.lengths[forms] == result.lengths).all() and not result.negations[forms].any(),
            "A family has no positive form.",
        )
        sequences = self._array(record.sequences, np.int64, rows, (0, len(database)))
        kinds = (np.float64, np.bool_, np.float64)
        scores = None
        if record.scores is not None:
            scores = Scores(
                *(
                    self._array(name, kind, rows)
                    for name, kind in zip(record.scores, kinds, strict=True)
                )
            )
        return Mined(
            PatternTable(result, forms, sequences, kept_shares(result, forms), scores),
            record.request,
        )

    def project(self) -> Project:
        manifest = self.manifest
        database = self._database(manifest.database)
        view = manifest.view
        # The gap is saved as the window had it, even with its limits the wrong way round.
        replace(manifest.request, gap=(0, None)).check(database)
        _require(
            min(
                manifest.request.gap[0],
                manifest.request.gap[1] or 0,
                view.current_match,
                view.point or 0,
            )
            >= 0,
            "A setting is negative.",
        )
        return Project(
            origin=manifest.origin,
            data=self._data(manifest.data),
            database=database,
            request=manifest.request,
            weights=weights_of(manifest.weights),
            shuffling=manifest.shuffling,
            mined=None if manifest.result is None else self._mined(manifest.result),
            stars=manifest.stars,
            view=view,
        )
