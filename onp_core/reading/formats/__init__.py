"""Step 2: telling the format, and opening it. Importing a format's file registers it."""

from onp_core.reading.formats import (  # noqa: F401
    bracketed,
    characters,
    delimited,
    fasta,
    json_text,
    number_rows,
    parquet,
    spmf,
    words,
    workbook,
    xes,
)
