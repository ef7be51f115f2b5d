"""Timing two things side by side."""

import statistics
import time
from collections.abc import Callable


def median_seconds(*tasks: Callable[[], object], runs: int = 5) -> list[float]:
    """The median wall time of each task. They take turns, so that a busy moment hits all alike."""
    seconds: list[list[float]] = [[] for _ in tasks]
    for _ in range(runs):
        for task, taken in zip(tasks, seconds, strict=True):
            start = time.perf_counter()
            task()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken) for taken in seconds]


def report(what: str, value: float, *, at_least: float | None = None, at_most: float | None = None) -> bool:
    """Print a figure beside its target, and say whether it is met."""
    met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
    target = f"at least {at_least:g}" if at_least is not None else f"at most {at_most:g}"
    print(f"{what}: {value:.2f} (target: {target}; {'met' if met else 'MISSED'})")
    return met
