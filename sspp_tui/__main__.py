"""`python -m sspp_tui` is the `sspp` command."""

import sys

from sspp_tui.cli import main

if __name__ == "__main__":
    sys.exit(main())
