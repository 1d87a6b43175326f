"""`python -m tcl2py`."""

import sys

# First, in case the working directory has a generated re.py or the like.
from . import runtime  # noqa: F401
from .cli import main

if __name__ == "__main__":
    sys.exit(main())
