"""`sonrail semibel`: a general scene or a cross-section, from JSON to JSON."""

import argparse

from emission.cli.json_files import add_file_argument, print_json, read_json
from emission.engine import semibel
from emission.engine.semibel.shorthand import uses


def configure(parser: argparse.ArgumentParser) -> None:
    add_file_argument(parser, "a scene or a cross-section as JSON")


def run(args: argparse.Namespace) -> int:
    data = read_json(args.file)
    print_json(semibel.cross_section(data) if uses(data, "tracks", "offset_m") else semibel.scene(data))
    return 0
