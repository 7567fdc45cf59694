"""``python -m sage_nearsep`` is the command ``sage-nearsep``."""

import sys

from ._command.main import main

if __name__ == "__main__":
    sys.exit(main())
