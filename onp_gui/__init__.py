"""The ONP Studio window."""

import PySide6  # noqa: F401  (pyqtgraph uses the Qt binding that is already imported)
