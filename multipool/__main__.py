"""`python -m multipool` is the `multipool` command."""

import sys

from multipool._cli import main

if __name__ == "__main__":
    sys.exit(main())
