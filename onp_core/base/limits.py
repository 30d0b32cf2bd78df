"""The stated limits. docs/limits.md explains them."""

from onp_core.base.errors import InputError

FILE_BYTES = 2 * 1024**3
UNPACKED_BYTES = 2 * 1024**3
TAG_BYTES = 16 * 1024**2
PROJECT_BYTES = 4 * 1024**3
RULES_BYTES = 32 * 1024**2
RULES = 10_000
SYMBOLS = 100_000_000
ALPHABET = 200_000
COLUMNS = 20_000
SERIES = 1_000
ATTRIBUTES = 200
SHEET_CELLS = 100_000_000
FEATURE_COLUMNS = 16_000
FEATURE_CELLS = 300_000_000
DISTINCT_PATTERNS = 100_000
BINS = 1_000
THREADS = 256
DEFAULT_PATTERNS = 5_000_000
DEFAULT_MEMORY_MB = 2_000


def refuse_above(limit: int, count: int, what: str, cure: str = "Use a part of the data.") -> None:
    if count > limit:
        raise InputError(f"{count:,} {what} are more than the limit of {limit:,}. {cure}")
