import sys

from onp_gui.app import main

sys.exit(main())
