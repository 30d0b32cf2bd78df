"""Both programs of the bundle start here; the name they were started by says which."""

import sys
from pathlib import Path

if Path(sys.executable).stem == "onp":
    from onp_core.cli import main  # the command must run where Qt cannot be loaded
else:
    from onp_gui.app import main

sys.exit(main())
