"""Formats that are not read, recognised so that they are refused by name and never mined."""

import re
from typing import NoReturn

from onp_core.base.errors import InputError, Mention, quote_for_message
from onp_core.reading.files.source import Source
from onp_core.reading.formats.markup import first_tag

_EXPORT = "Export its data as CSV."
_UNPACK = "Unpack the file to read."
_TO_FASTA = "Convert it to FASTA."
_NO_DATA = "Give a table or a file of sequences."
_OCEL = (
    "an object-centric event log (OCEL)",
    "Its events have no one case. Flatten it for one type of object, and save that as XES or CSV.",
)

# What the start of the file matches, what it then is, and what to do.
_BINARY = (
    (rb"%PDF-", "a PDF document", _EXPORT),
    (rb"SQLite format 3\0", "an SQLite database", _EXPORT),
    (rb".{8}DUCK", "a DuckDB database", _EXPORT),
    (rb"\0\x01\0\0Standard (Jet|ACE) DB", "an Access database", _EXPORT),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", _EXPORT),
    (rb"\x89HDF\r\n", "an HDF5 file", _EXPORT),
    (rb"CDF[\x01\x02\x05]", "a NetCDF file", _EXPORT),
    (rb"ARROW1\0\0|FEA1\0|\xff{4}...\0[\x04-\x20]\0\0\0", "an Arrow or Feather file", _EXPORT),
    (rb"Obj\x01", "an Avro file", _EXPORT),
    (rb"ORC[\0-\x1f].{0,60}\0", "an ORC file", _EXPORT),
    (rb"\x93NUMPY", "a NumPy .npy file", "In Python, pass its array to load."),
    (rb"\x80[\x02-\x05][\x95\]}(c]", "a Python pickle", "In Python, pass its content to load."),
    (rb"RD[XAB][23]\n|X\n\0\0\0[\x02\x03]", "an R data file", _EXPORT),
    (rb"\$FL[23]@", "an SPSS file", _EXPORT),
    (rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\0", "a Stata file", _EXPORT),
    (rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB", "a SAS file", _EXPORT),
    (rb"BAM\x01", "a BAM file", _TO_FASTA),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "packed with Zstandard", _UNPACK),
    (rb"\x04\x22\x4d\x18", "packed with LZ4", _UNPACK),
    (rb".{256}\0ustar", "a tar archive", _UNPACK),
    (rb"\x89PNG\r\n", "a PNG picture", _NO_DATA),
    (rb"\xff\xd8\xff", "a JPEG picture", _NO_DATA),
    (rb"GIF8[79]a", "a GIF picture", _NO_DATA),
    (rb"RIFF.{4}WAVE", "a WAV recording", _EXPORT),
)
_COMMENTS = r"(?:[%#][^\n]*\n\s*)*+"
_TEXT = (
    (_COMMENTS + r"(?i:@relation\s.*?\n\s*@frequency)\s", "a TSF time series file", _EXPORT),
    (_COMMENTS + r"(?i:@relation)\s", "an ARFF file", _EXPORT),
    (_COMMENTS + r"(?i:@problemname)\s", "an sktime .ts file", _EXPORT),
    (r"@[^\n]+\n[A-Za-z.]+\s*\n\+[^\n]*\n", "a FASTQ file", _TO_FASTA),
    (r"LOCUS {2,}\S+ +\d+ (bp|aa)", "a GenBank file", _TO_FASTA),
    (r"ID   \S[^\n]*\d (BP|AA)\.", "an EMBL or UniProt file", _TO_FASTA),
    (r"# STOCKHOLM \d", "a Stockholm alignment", _TO_FASTA),
    (r"CLUSTAL[ W][^\n]*alignment", "a Clustal alignment", _TO_FASTA),
    (r"#NEXUS\s", "a NEXUS file", _TO_FASTA),
    (r"HEADER {4}[^\n]{40}\d\d-[A-Z]{3}-\d\d", "a PDB file", _TO_FASTA),
    (r"%%MatrixMarket ", "a Matrix Market file", _EXPORT),
    (r"([-+]?[\d.]+( \d+:[-+\d.eE]+){2,}+\s*\n){2}", "a LIBSVM file", _EXPORT),
    (r"[^\n]* #SUP: ?\d", "a list of patterns that SPMF found", "Read its input instead."),
    (r"\{\\rtf", "an RTF document", "Save it as plain text."),
    (_COMMENTS + r"\\(documentclass|begin\{)", "a LaTeX document", _EXPORT),
    (r"%!PS", "a PostScript document", _NO_DATA),
    (r"BEGIN:VCALENDAR", "an iCalendar file", _EXPORT),
    (r"BEGIN:VCARD", "a vCard file", _EXPORT),
    (r"#! ?/", "a script", _NO_DATA),
    (r"version \S+git-lfs\S+\s+oid ", "a Git LFS pointer", "Fetch the file that it stands for."),
    (
        r"(?:--[^\n]*\n\s*|/\*.*?\*/;?\s*)*+(?i:create table \S[^\n]*\(|insert into \S[^;]*?values"
        r"\s*\(|drop table if|begin transaction;|pragma \w+ ?=|set \w+ = [^\n]*;)",
        "an SQL script",
        _EXPORT,
    ),
    (_COMMENTS + r"\[\[?[\w .\"-]+\]\]?\s*\n\s*[\w.-]+ *=", "an INI or TOML file", _EXPORT),
    (
        _COMMENTS + r"(---\s*\n(- )?[\w-]+:\s|- [\w-]+: [^\n]*\n +\w+: |[\w-]+:\s*\n *- )",
        "a YAML file",
        "Convert it to JSON.",
    ),
)
# These are tables at heart, and whoever names their columns knows that.
_TABLES = (
    (
        r"[^\n{]*ocel:activity[^\n]*ocel:type:",
        *_OCEL,
    ),
    (r"##fileformat=VCF", "a VCF file", _EXPORT),
    (r"##gff-version", "a GFF file", _EXPORT),
    (r"@(HD\tVN|SQ\tSN):", "a SAM file", _TO_FASTA),
    (r"(?:[^\n]*\n){1,20}?\|? ?:?-{3,}:? ?\| ?:?-{3}", "a Markdown table", _EXPORT),
)
_HTML_TAGS = ("html", "head", "body", "table", "div", "meta")
_XML_KINDS = {
    "workbook": ("an Excel 2003 XML workbook", "Save it as xlsx."),
    "workflowlog": ("an MXML event log", "Convert it to XES."),
    "svg": ("an SVG picture", _NO_DATA),
}
_TOP = 1 << 16


def cannot_read(source: Source, what: str, *cure: str | Mention) -> InputError:
    return InputError(f"{quote_for_message(source.name)} is {what}, which cannot be read. ", *cure)


def refuse_object_log(source: Source) -> NoReturn:
    raise cannot_read(source, *_OCEL)


def refuse_foreign_bytes(source: Source) -> None:
    for mark, what, cure in _BINARY:
        if re.match(mark, source.head, re.DOTALL):
            raise cannot_read(source, what, cure)


def refuse_foreign_text(source: Source, text: str, has_named_columns: bool) -> None:
    top = text[:_TOP].lstrip()
    marks = _TEXT if has_named_columns else _TEXT + _TABLES
    found = _markup(top) or next(
        ((what, cure) for mark, what, cure in marks if re.match(mark, top, re.DOTALL)), None
    )
    if found is None and source.suffix in (".yaml", ".yml"):
        found = "a YAML file", "Convert it to JSON."
    if found:
        raise cannot_read(source, *found, " If it is something else, give ", Mention("format"), ".")


def _markup(top: str) -> tuple[str, str] | None:
    tag = (first_tag(top) or "").lower()
    if tag in _HTML_TAGS or top[:14].lower() == "<!doctype html":
        return "an HTML page", "Copy its table into a spreadsheet, or export it as CSV."
    # Words such as <start> are symbols, and <s> … </s> often marks a sentence.
    is_closed = tag not in ("", "s") and re.search(rf"(?i)</([\w.-]+:)?{re.escape(tag)}>", top)
    has_fields = tag and re.search(r"""<[\w:.-]+\s+[\w:.-]+=["']|</[\w:.-]+>\s*</""", top)
    if is_closed or has_fields or top.startswith(("<?xml", "<!DOCTYPE")):
        return _XML_KINDS.get(tag, ("XML but no XES log", _EXPORT))
    return None
