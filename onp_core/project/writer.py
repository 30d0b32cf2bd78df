"""Writing a project."""

import zipfile
from dataclasses import fields, replace
from typing import Any
from urllib.parse import quote

import msgspec
import numpy as np

from onp_core.base import limits
from onp_core.base.control import UNWATCHED, Control
from onp_core.base.errors import readable
from onp_core.base.files import PathLike, replacing
from onp_core.model.binning import Binning
from onp_core.model.database import Array, SequenceDatabase
from onp_core.model.lanes import codes_by_step
from onp_core.model.sequences import Sequences, as_read
from onp_core.project import schema
from onp_core.project.model import Mined, Project
from onp_core.rules.named import NamedRule
from onp_core.rules.rule import Rule
from onp_core.rules.tolerance import share_text

_STRIDE = 1 << 22


class _Members:
    """Names what is to be stored. Something that two records share is stored once."""

    def __init__(self) -> None:
        self.by_name: dict[str, Any] = {}
        self.sequences: list[Sequences] = []

    def name(self, content: Any) -> Any:
        if content is None:
            return None
        for name, known in self.by_name.items():
            if known is content:
                return name
        name = f"data/{len(self.by_name)}.{'npy' if isinstance(content, np.ndarray) else 'json'}"
        self.by_name[name] = content
        return name

    def index(self, data: Sequences) -> int:
        if data not in self.sequences:
            self.sequences.append(data)
        return self.sequences.index(data)

    def _symbols(self, data: SequenceDatabase, codes: Array) -> schema.SymbolsRecord:
        return schema.SymbolsRecord(
            codes=self.name(codes),
            alphabet=data.alphabet,
            labels=dict(data.labels),
            cuts=data.cuts,
            bins=data.bins,
            ranges=data.ranges,
            binning=data.binning,
            fates=tuple(data.fates.items()),
        )

    def _woven(self, data: SequenceDatabase) -> schema.SequencesRecord:
        steps = as_read(data)
        woven = schema.WovenRecord(
            lanes=tuple(self._symbols(lane, codes_by_step(lane)) for lane in data.binned),
            alphabet=data.alphabet,
            binning=data.binning or Binning(),
            notes=tuple(map(str, data.notes)),
        )
        return replace(self.record(steps), woven=woven)

    def record(self, data: Sequences) -> schema.SequencesRecord:
        symbols = None
        if isinstance(data, SequenceDatabase):
            if data.lanes:
                return self._woven(data)
            symbols = self._symbols(data, data.codes)
        arrays = {
            part: self.name(getattr(data, part))
            for part in ("offsets", "values", "times", "case_edges", "names")
        }
        return schema.SequencesRecord(
            **arrays,
            groups=data.groups and tuple(map(self.name, data.groups)),
            instants=None if data.instants is data.times else self.name(data.instants),
            attributes=tuple(
                schema.AttributeRecord(
                    **{
                        part.name: getattr(each, part.name)
                        for part in fields(schema.AttributeRecord)
                    }
                    | {"codes": self.name(each.codes)}
                )
                for each in data.attributes
            ),
            step=data.step,
            is_regular=data.is_regular,
            sampling=data.sampling,
            until=data.until,
            row_span=data.row_span,
            quantity=data.quantity,
            notes=tuple(map(str, data.notes)),
            reading=dict(data.reading),
            symbols=symbols,
            lanes=tuple(
                schema.LaneRecord(**vars(lane) | {"values": self.name(lane.values)})
                for lane in data.lanes
            ),
            skips_blanks=data.skips_blanks,
        )

    def result(self, mined: Mined) -> schema.ResultRecord:
        table = mined.table
        result = mined.table.result
        return schema.ResultRecord(
            database=self.index(result.database),
            request=mined.request,
            settings=result.settings,
            levels=tuple(
                (self.name(terms), self.name(supports)) for terms, supports in result.levels
            ),
            candidates=result.candidates,
            seconds=result.seconds,
            stopped="cancelled" if result.stopped == "running" else result.stopped,
            forms=self.name(table.forms),
            sequences=self.name(table.sequences),
            out_of=self.name(table.held.out_of),
            scores=None if table.scores is None else tuple(map(self.name, table.scores[:3])),
            weakest=None if table.scores is None else self.name(table.scores.weakest),
        )


def _rule(rule: Rule) -> schema.RuleRecord:
    text = str(replace(rule.pattern, compact=False))
    return schema.RuleRecord(text, rule.empty_gaps, rule.strong, rule.meanings, rule.usual)


def _star(star: NamedRule) -> schema.StarRecord:
    tolerate = share_text(star.tolerate)
    return schema.StarRecord(
        _rule(star.rule), star.note, star.name, tolerate, star.allow_chance, star.written
    )


def _plain(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    raise NotImplementedError(type(value))


def _narrowed(array: np.ndarray) -> np.ndarray:
    if array.dtype.kind == "i":
        largest = max(int(array.max(initial=0)), -int(array.min(initial=0)))
        array = array.astype(np.min_scalar_type(-largest - 1))
    return np.ascontiguousarray(array)


def save_project(project: Project, path: PathLike, control: Control = UNWATCHED) -> None:
    members = _Members()
    data = members.index(project.data)
    database = members.index(project.database)
    result = None if project.mined is None else members.result(project.mined)
    exact = project.origin.path
    shown = exact and readable(exact)
    manifest = schema.Manifest(
        format=schema.FORMAT,
        version=schema.VERSION,
        origin=replace(project.origin, path=shown),
        exact_path=quote(exact, errors="surrogatepass") if exact and exact != shown else None,
        sequences=tuple(map(members.record, members.sequences)),
        data=data,
        database=database,
        request=project.request,
        weights=project.weights,
        shuffling=project.shuffling,
        result=result,
        stars=tuple(map(_star, project.stars)),
        rules_file=project.rules_file,
        dismissed=tuple(map(_rule, project.dismissed)),
        selection=_rule(project.selection) if project.selection else None,
        view=project.view,
    )
    with (
        replacing(path) as stream,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(
            schema.MANIFEST, msgspec.json.format(msgspec.json.encode(manifest, enc_hook=_plain))
        )
        for done, (name, content) in enumerate(members.by_name.items()):
            with archive.open(name, "w", force_zip64=True) as member:
                if isinstance(content, np.ndarray):
                    array = _narrowed(content)
                    np.lib.format.write_array_header_1_0(
                        member, np.lib.format.header_data_from_array_1_0(array)
                    )
                    raw = array.ravel().view(np.uint8).data
                else:
                    raw = memoryview(msgspec.json.encode(content.to_list()))
                for start in range(0, len(raw), _STRIDE):
                    control.report("Saving", done, len(members.by_name))
                    member.write(raw[start : start + _STRIDE])
        # Never write what could not be opened again.
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.refuse_above(limits.PROJECT_BYTES, unpacked, "bytes in the project")
