"""The shared vocabulary: sequences, symbols, attributes, patterns and gaps."""

from onp_core.model import scheduled  # noqa: F401 (it adds its notation to `Pattern.parse`)
