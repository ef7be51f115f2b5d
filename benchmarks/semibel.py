"""10,000 receivers behind a wall: all at once, and one at a time.

Both sides get the geometry ready made and give all terms, so the ratio shows the arrays alone.
"""

import sys

import numpy as np

from benchmarks.timing import median_seconds, report
from emission.engine import semibel
from emission.engine.semibel.geometry import Geometry
from emission.engine.semibel.propagation import propagate
from emission.engine.semibel.published import tasks
from emission.engine.semibel.shorthand import TASK, as_scene

RECEIVERS = 10_000


def main() -> bool:
    [task] = (task for task in tasks() if task["task"] == 11)
    geometry = Geometry.of(as_scene(TASK.parse(task)))
    positions = np.random.default_rng(0).uniform([10, -200, 1.5], [200, 200, 20], (RECEIVERS, 3)).T
    ground_z_m = np.zeros(RECEIVERS)
    whole = task | {"receivers": [{"position": position, "ground_z": 0} for position in positions.T.tolist()]}
    results = {}

    def together() -> None:
        results["together"] = propagate(geometry, positions, ground_z_m).transfer

    def singly() -> None:
        each = [propagate(geometry, positions[:, [i]], ground_z_m[[i]]).transfer for i in range(RECEIVERS)]
        results["singly"] = np.concatenate(each)

    together_s, singly_s, whole_s = median_seconds(together, singly, lambda: semibel.scene(whole), runs=3)
    np.testing.assert_allclose(results["together"], results["singly"], rtol=1e-9)
    print(f"at once {together_s:.2f} s, one at a time {singly_s:.2f} s, from input to result {whole_s:.2f} s")
    return report(f"{RECEIVERS} receivers at once, times faster", singly_s / together_s, at_least=20)


if __name__ == "__main__":
    sys.exit(not main())
