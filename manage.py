#!/usr/bin/env python
"""Django's commands in a checkout; the same as `sonrail manage`."""

import sys

from emission.cli.main import main

if __name__ == "__main__":
    sys.exit(main(["manage", *sys.argv[1:]]))
