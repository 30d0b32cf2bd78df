import sys

from onp_core.cli import main

sys.exit(main())
