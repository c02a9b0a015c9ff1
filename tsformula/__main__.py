"""`python -m tsformula`."""

import sys

from tsformula.cli import main

if __name__ == "__main__":
    sys.exit(main())
