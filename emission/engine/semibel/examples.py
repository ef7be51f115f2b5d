"""The cross-section that the page opens on, and the SGA (2006) test tasks that fit a cross-section."""

from dataclasses import dataclass

from emission.engine.fields import Data
from emission.language import N_


def _train(
    name: str, track: int, service: str, counts: tuple[int, int], speed_kmh: int, *parts: tuple[str, float]
) -> Data:
    return {
        "name": name,
        "track_number": track,
        "service": service,
        "trains_day": counts[0],
        "trains_night": counts[1],
        "max_speed_kmh": speed_kmh,
        "parts": [{"semibel_class": vehicle_class, "length_m": length_m} for vehicle_class, length_m in parts],
    }


# Our own example: three floors beside a double track, behind a wall that is too low for the top one at night.
HOUSE: Data = {
    "sensitivity_level": "II",
    "earthwork": {"earthwork_kind": "embankment", "height_m": 1.5, "formation_width_m": 13, "slope_width_m": 2.5},
    "tracks": [{"offset_m": -2}, {"offset_m": 2}],
    "trains": [
        train
        for track in (1, 2)
        for train in (
            _train("IR", track, "passenger", (48, 8), 140, ("L-SM", 18.5), ("P-D", 200)),
            _train("Cargo", track, "freight", (16, 16), 100, ("L-S", 20), ("G-KE", 400)),
        )
    ],
    "barriers": [{"offset_m": 6, "height_m": 2, "length_m": 300}],
    "receivers": [{"offset_m": 30, "height_m": height_m} for height_m in (1.7, 4.5, 7.3)],
}


@dataclass(frozen=True)
class Example:
    """A test task as a cross-section. ``published_db`` is the printed level at each receiver, which is its Leq."""

    task: int
    title: str  # translatable
    data: Data
    published_db: tuple[float, ...]


def _task(number: int, title: str, receivers: list[tuple[float, float, float]], **site: object) -> Example:
    """The tasks have one level and no rating. The trains and the sensitivity level are ours, and leave Leq as it is."""
    emission = {"leq_e_day": 80, "leq_e_night": 80, "trains_day": 160, "trains_night": 80}
    data = {
        "sensitivity_level": "II",
        "bed_width_m": 7,
        "tracks": [{"offset_m": -1.9, **emission}],
        **site,
        "receivers": [
            {"name": f"I{index}", "offset_m": offset_m, "height_m": height_m}
            for index, (offset_m, height_m, _) in enumerate(receivers, start=1)
        ],
    }
    return Example(number, title, data, tuple(level_db for *_, level_db in receivers))


_SHORT_WALL = {"offset_m": 5.9, "height_m": 2.8, "length_m": 80}
# Task 3 repeats task 2. Task 6 has an embankment on one side only, and I2 of task 5 lies outside the cross-section.
SGA_TASKS = (
    _task(2, N_("Free field"), [(90, 5, 58.0), (90, 35, 59.1)]),
    _task(4, N_("Reflecting house front"), [(90, 20, 60.9)], facade={"offset_m": -25, "height_m": 10}),
    _task(5, N_("Track of 10 m"), [(90, 5, 46.6)], track_length_m=10),
    _task(
        7,
        N_("Earth berm"),
        [(90, 5, 50.1)],
        barriers=[{"barrier_kind": "berm", "offset_m": 15, "height_m": 3, "base_width_m": 5}],
    ),
    _task(
        8,
        N_("Between two reflecting walls"),
        [(50, 15, 59.9)],
        barriers=[{"offset_m": 20, "height_m": 8, "reflection_loss_db": 1}],
        facade={"offset_m": -20, "height_m": 8},
    ),
    _task(
        9,
        N_("Long, high wall"),
        [(10, 3.5, 45.5), (20, 3.5, 43.7), (200, 3.5, 33.4)],
        barriers=[{"offset_m": 6, "height_m": 8}],
    ),
    _task(
        10,
        N_("Cutting of 6 m"),
        [(27, 2, 56.0), (27, 4, 62.3), (27, 6, 64.4)],
        earthwork={"earthwork_kind": "cutting", "height_m": 6, "formation_width_m": 14, "slope_width_m": 8},
    ),
    _task(11, N_("One short wall"), [(90, 5, 55.0)], barriers=[_SHORT_WALL]),
    _task(
        12,
        N_("Two short walls"),
        [(90, 5, 46.4)],
        barriers=[_SHORT_WALL, {"offset_m": 75, "height_m": 6, "length_m": 80}],
    ),
)
