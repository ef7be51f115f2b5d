"""The worked examples of the webtool's manual (2018). The pages open on them."""

from emission.engine.fields import Data

REFERENCE_TRACK = {"rail_roughness": "average", "track": "monoUIC60"}
REFERENCE_SPEED_KMH = 80
_DAMPERS = {"rail_roughness": "average", "track": "monoUIC60_SSD"}

MANUAL_VEHICLE: Data = {**_DAMPERS, "series": "Re420", "length_m": 14.9, "axles": 4, "speed_kmh": 80}
MANUAL_SECTION: Data = {
    **_DAMPERS,
    "trains": [
        {"train": train, "trains_day": 1, "trains_night": 1, "speed_kmh": 80}
        for train in ("long_distance_freight", "interregio")
    ],
}
