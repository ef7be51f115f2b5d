"""Our examples: a main road through a village, and measurements that the model itself makes."""

import numpy as np

from emission.engine.fields import Data
from emission.engine.sonroad.constants import AIR_ABSORPTION_DB
from emission.engine.sonroad.measured import EVENT_CONSTANT_DB
from emission.engine.sonroad.single import vehicle
from emission.engine.sonroad.traffic import road

MAIN_ROAD: Data = {"entry": "quick", "road_type": "HVS-50", "dtv": 8000, "surface": "acmr8", "gradient_percent": 2}
PASS_BY: Data = {"category": "3", "speed_kmh": 50}
QUEUE: Data = {"spacing_m": 7, "vehicles": [{"category": "3", "count": 10}, {"category": "8", "count": 1}]}
START: Data = {"category": "3", "speed_kmh": 50, "vehicles_per_hour": 200}
_SITE: Data = {"air_temperature_celsius": 15, "gradient_percent": 0}


def pass_bys() -> Data:
    """Three cars on SDA4, as an SPB measurement."""
    events = []
    for speed_kmh in (47, 50, 54):
        car = {"category": "3", "speed_kmh": speed_kmh}
        power_db = vehicle(car | _SITE | {"surface": "sda4"})["lw"]["third_octave_db"]
        level_db = power_db - 10 * np.log10(speed_kmh) + EVENT_CONSTANT_DB + AIR_ABSORPTION_DB[7.5]
        events.append(car | {"event_level_db": level_db.round(1).tolist()})
    return _SITE | {"events": events}


def leq_measurement() -> Data:
    """An hour of cars and lorries on SDA4, as an SEM measurement."""
    counts = {"3": 400, "8": 20}
    traffic = [{"category": key, "per_hour_day": n, "per_hour_night": 0, "speed_kmh": 50} for key, n in counts.items()]
    lane = {"lane_direction": "forward", "distance_m": 7.5, "traffic": traffic}
    level_db = road(_SITE | {"surface": "sda4", "lanes": [lane]})["day"]["leq_near_road"]["third_octave_db"]
    vehicles = [{"category": key, "speed_kmh": 50, "count": n, "distance_m": 7.5} for key, n in counts.items()]
    return _SITE | {"duration_hours": 1, "measured_leq_db": level_db.round(1).tolist(), "vehicles": vehicles}
