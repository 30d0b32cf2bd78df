"""Both programs of the bundle start here; the name they were started by says which."""

import sys
from pathlib import Path

from onp_core import cli
from onp_gui import app

sys.exit(cli.main() if Path(sys.executable).stem == "onp" else app.main())
