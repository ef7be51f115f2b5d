"""What the commands that take and print JSON share."""

import argparse
import sys
from pathlib import Path
from typing import Any

from emission.engine.messages import InputError, Message
from emission.formats import strict_json
from emission.language import N_

MAX_BYTES = 50_000_000
TOO_LARGE = Message("too_large", N_("The file is larger than {maximum} MB; split it."))


def add_file_argument(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument("file", metavar="FILE", help=f"{what}; - reads standard input")


def read_json(name: str) -> Any:
    with sys.stdin.buffer if name == "-" else Path(name).open("rb") as file:
        content = file.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise InputError(TOO_LARGE.at(maximum=MAX_BYTES // 1_000_000))
    return strict_json.loads(content)


def print_json(value: Any) -> None:
    print(strict_json.dumps(value, indent=True).decode())
