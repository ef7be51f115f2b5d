"""The warnings and estimates of each road: those of the road page, asked for once for all roads that are alike."""

from collections import defaultdict
from typing import Any

import numpy as np

from emission.engine.catalogue import Catalogue
from emission.engine.messages import Message
from emission.engine.sonroad import traffic
from emission.engine.sonroad.converter import limit_kmh
from emission.engine.sonroad.road_types import TOP_SPEED_KMH
from emission.engine.sonroad.sources import STEEPEST_PERCENT
from emission.formats.lists.remarks import BESIDE_STRAY, Remark
from emission.formats.road_lists.checking import CheckedRoads

_QUICK_KEYS = ("road_type", "speed_limit_kmh", "slower_heavy")


def remarks(checked: CheckedRoads) -> tuple[list[Remark], list[Remark]]:
    columns, sound = checked.section_columns, ~checked.blame.refused
    surfaces: dict[int, dict[str, None]] = defaultdict(dict)
    for row in np.unique(checked.lane[checked.counted_rows()]).tolist():
        section = int(checked.section[row])
        surfaces[section][checked.lane_columns["surface"][row] or columns["surface"][section]] = None
    steep = np.abs(columns["gradient_percent"].numbers()) > STEEPEST_PERCENT
    alike: dict[Any, list[int]] = defaultdict(list)
    for row in np.flatnonzero(sound).tolist():
        quick = tuple(columns[key][row] for key in _QUICK_KEYS) if checked.quick[row] else None
        used = tuple(surfaces.get(row) or [columns["surface"][row]])
        alike[used, bool(steep[row]), columns["surface_offset_db"][row], quick].append(row)

    found: dict[str, dict[str, tuple[Message, list[int]]]] = {"warnings": {}, "estimates": {}}
    for (used, _, _, quick), rows in alike.items():
        road = {key: column[rows[0]] for key, column in columns.items()}
        for kind, messages in _notices(road, list(used), quick is not None, checked.tables.sections.catalogue).items():
            for message in messages:
                found[kind].setdefault(message.text(), (message, []))[1].extend(rows)
    warnings, estimates = ([(message, np.sort(rows)) for message, rows in each.values()] for each in found.values())
    stray = np.flatnonzero(checked.beside_stray & sound)
    return warnings + ([(BESIDE_STRAY, stray)] if len(stray) else []), estimates


def _notices(road: dict[str, Any], surfaces: list[str], quick: bool, catalogue: Catalogue) -> dict[str, list[Message]]:
    notices = traffic.condition_notices(road, catalogue, surfaces)
    if quick:
        limit = limit_kmh(road)
        fast = limit > TOP_SPEED_KMH.min()
        speeds = traffic.HEAVY_SLOWER if fast and road["slower_heavy"] else traffic.AT_THE_LIMIT
        notices["estimates"] += [traffic.CONVERTED, speeds.at(value=limit)]
        notices["warnings"] += [traffic.FAST_LORRIES.at(value=limit)] if fast and not road["slower_heavy"] else []
    return notices
