"""`python -m feh` is the `feh` command."""

import sys

from feh._cli import main

if __name__ == "__main__":
    sys.exit(main())
