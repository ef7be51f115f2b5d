from hypothesis import strategies as st

from emission.engine import sonrail

PLAIN = {"rail_roughness": "average", "track": "monoUIC60"}
COACH = {**PLAIN, "series": "EW_IV", "speed_kmh": 100}


def train(*rows, **fields):
    vehicles = [{"series": row, "count": 1} if isinstance(row, str) else row for row in rows]
    return {"trains_day": 20, "trains_night": 5, "speed_kmh": 100, "vehicles": vehicles, **fields}


def section(*trains, **fields):
    return {**PLAIN, "trains": list(trains), **fields}


def codes(messages):
    return [message.code for message in messages]


speeds = st.floats(50, 200)
tracks = st.fixed_dictionaries(
    {
        "rail_roughness": st.sampled_from(list(sonrail.RAIL_ROUGHNESS.builtin)),
        "track": st.sampled_from(list(sonrail.TRACK.builtin)),
        "radius_m": st.none() | st.floats(300, 1500),
        "bridge": st.none() | st.sampled_from(list(sonrail.BRIDGE.builtin)),
        "switch": st.booleans(),
    }
).filter(lambda track: not (track["switch"] and track["track"] == "steelUIC54"))
cars = st.fixed_dictionaries(
    {
        "series": st.sampled_from(list(sonrail.SERIES.builtin)),
        "flats_percent": st.floats(0, 100),
        "length_m": st.floats(2, 500),
        "axles": st.integers(2, 200),
    }
)
trains = st.fixed_dictionaries(
    {
        "trains_day": st.floats(0.1, 200),
        "trains_night": st.floats(0.1, 50),
        "speed_kmh": speeds,
        "speed_night_kmh": st.none() | speeds,
        "vehicles": st.lists(
            st.builds(lambda car, count: car | {"count": count}, cars, st.integers(1, 30)), min_size=1, max_size=3
        ),
    }
)
sections = st.builds(lambda track, some: track | {"trains": some}, tracks, st.lists(trains, min_size=1, max_size=3))
