"""sonROAD18 as published in 2018: Heutschi and Locher, Empa report 5214.010948.

Vehicles and lanes are checked against the report's worked examples. It has none for standstill, the standing start,
the maximum level or a measured surface. Later additions by Empa are not built in, and we have not compared our results
with its web application.

    >>> from emission.engine import sonroad
    >>> road = sonroad.road({"road_type": "HVS-50", "dtv": 8000, "gradient_percent": 2})
    >>> print(f"{road['day']['lr']:.1f}")
    74.5
"""

from emission.engine.messages import InputError
from emission.engine.sonroad.batch import LaneLevels, RoadLevels, lanes, roads, swiss10
from emission.engine.sonroad.converter import expand
from emission.engine.sonroad.kinds import SURFACE
from emission.engine.sonroad.measured import surface_from_sem, surface_from_spb
from emission.engine.sonroad.single import standing_start, standstill, vehicle
from emission.engine.sonroad.traffic import road

__all__ = [
    "SURFACE",
    "InputError",
    "LaneLevels",
    "RoadLevels",
    "expand",
    "lanes",
    "road",
    "roads",
    "standing_start",
    "standstill",
    "surface_from_sem",
    "surface_from_spb",
    "swiss10",
    "vehicle",
]
