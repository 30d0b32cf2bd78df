"""The shared vocabulary: sequences, symbols, attributes, patterns and gaps."""

from onp_core.model import qualified, scheduled  # noqa: F401 (they add their notations to `Pattern.parse`)
