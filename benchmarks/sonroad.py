"""sonROAD18: 100,000 lanes in one call against the same lanes one at a time. Every category has its own speed."""

import argparse
import sys

import numpy as np

from benchmarks.timing import median_seconds, report
from emission.engine import sonroad
from emission.engine.sonroad.road_types import ROAD_TYPES

LANES = 100_000


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--single", type=int, default=2000, help="lanes timed one at a time; the time is scaled to all")
    single = min(parser.parse_args().single, LANES)
    random = np.random.default_rng(1)
    columns = {
        "vehicles_per_hour": random.uniform(0, 200, (LANES, 10)),
        "speed_kmh": random.uniform(20, 130, (LANES, 10)),
        "surface": random.choice(list(sonroad.SURFACE.builtin), LANES).tolist(),
        "gradient_percent": random.uniform(-12, 12, LANES),
        "air_temperature_celsius": random.uniform(-5, 30, LANES),
    }
    rows = [{key: column[row : row + 1] for key, column in columns.items()} for row in range(single)]
    quick = {"road_type": random.choice(list(ROAD_TYPES), LANES).tolist(), "dtv": random.uniform(100, 50_000, LANES)}
    quick |= {key: columns[key] for key in ("surface", "gradient_percent")}

    loop, batch, roads = median_seconds(
        lambda: [sonroad.lanes(**row) for row in rows], lambda: sonroad.lanes(**columns), lambda: sonroad.roads(**quick)
    )
    loop *= LANES / single
    print(f"{LANES} lanes: one at a time {loop:.1f} s (scaled from {single}), at once {batch:.2f} s")
    print(f"{LANES} roads from their quick entry, by day and by night: {roads:.2f} s")
    return 0 if report("batch against one at a time, times as fast", loop / batch, at_least=30) else 1


if __name__ == "__main__":
    sys.exit(main())
