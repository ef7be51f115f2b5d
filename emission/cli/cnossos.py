"""`sonrail cnossos FILE`: the railway source of CNOSSOS-EU."""

import argparse

from emission.cli.json_files import add_file_argument, print_json, read_json
from emission.engine import cnossos
from emission.engine.cnossos.shorthand import one_period


def configure(parser: argparse.ArgumentParser) -> None:
    add_file_argument(parser, "the full JSON input, or the short one with `track` and `traffic`")
    parser.add_argument(
        "--from-section",
        action="store_true",
        help="FILE is a sonRAIL section: print the matching input, its assumptions and both models' spectra",
    )


def run(args: argparse.Namespace) -> int:
    data = read_json(args.file)
    if args.from_section:
        proposal = cnossos.propose(data)
        print_json(proposal | {"comparison": cnossos.compare(data, proposal["input"])})
    elif isinstance(data, dict) and ("track" in data or "traffic" in data):
        print_json(one_period(data))
    else:
        print_json(cnossos.railway(data))
    return 0
