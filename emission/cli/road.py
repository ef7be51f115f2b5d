"""`sonrail road FILE`: road noise after sonROAD18."""

import argparse
from collections.abc import Callable
from typing import Any

from emission.cli.json_files import add_file_argument, print_json, read_json
from emission.engine import sonroad
from emission.engine.sonroad.shorthand import lane


def _road_or_lane(data: Any) -> dict[str, Any]:
    short = isinstance(data, dict) and ("vehicles_per_hour" in data or "speed_kmh" in data) and "dtv" not in data
    return lane(data) if short else sonroad.road(data)


MODES: dict[str, Callable[[Any], dict[str, Any]]] = {
    "road": _road_or_lane,
    "expand": sonroad.expand,
    "vehicle": sonroad.vehicle,
    "standstill": sonroad.standstill,
    "start": sonroad.standing_start,
    "spb": sonroad.surface_from_spb,
    "sem": sonroad.surface_from_sem,
}


def configure(parser: argparse.ArgumentParser) -> None:
    add_file_argument(parser, "the full JSON input, or the short one with `vehicles_per_hour` and `speed_kmh`")
    parser.add_argument(
        "--mode",
        choices=MODES,
        default="road",
        help="instead of a road's levels: expand its quick entry into lanes, one vehicle with its maximum "
        "level, a standstill, a standing start, or a surface from SPB or SEM measurements",
    )


def run(args: argparse.Namespace) -> int:
    print_json(MODES[args.mode](read_json(args.file)))
    return 0
