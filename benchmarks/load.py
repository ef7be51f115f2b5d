"""50 signed-in users calculate and save for a minute while lists of 10,000 sections run, on both set-ups.

It starts its own servers on loopback. The users share the machine with them.
"""

import argparse
import random
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.api import large_section
from benchmarks.lists import write_list
from benchmarks.timing import report
from emission.engine.fields import Data
from emission.engine.sonrail.examples import MANUAL_VEHICLE
from tests.deployment.browserless import Visitor
from tests.deployment.compose import composed
from tests.services import Product, wait_for

USERS = 50
PAUSE_SECONDS = (0.5, 1.5)  # between a user's requests
PASSWORD = "a password for the benchmark"


def sign_up(site: Product, count: int) -> list[Visitor]:
    code = f"for n in range({count}): User.objects.create_user(f'user{{n}}', f'user{{n}}@example.org', {PASSWORD!r})"
    site.run("manage", "shell", "-c", f"from accounts.models import User\n{code}").check_returncode()
    return [Visitor(site).sign_in(f"user{number}", PASSWORD) for number in range(count)]


class Work:
    """One user's round: a vehicle, a section of 10 trains of 5 rows, and a save, in turn new and overwriting."""

    def __init__(self, user: Visitor, seed: int) -> None:
        self.user, self.rng = user, random.Random(seed)
        self.seconds: dict[str, list[float]] = defaultdict(list)
        self.saved: dict[str, Data] = {}  # by id, as last acknowledged
        self.errors: list[str] = []

    def _timed(self, what: str, method: str, path: str, body: Data, pause: bool) -> Data:
        time.sleep(self.rng.uniform(*PAUSE_SECONDS) if pause else 0)
        start = time.perf_counter()
        answer = self.user.api(method, path, body)
        self.seconds[what].append(time.perf_counter() - start)
        return answer

    def round(self, pause: bool = True) -> None:
        section = large_section(10, 5) | {"radius_m": self.rng.uniform(300, 1000)}
        self._timed("vehicle", "POST", "vehicle/", MANUAL_VEHICLE | {"speed_kmh": self.rng.uniform(50, 200)}, pause)
        level = self._timed("section", "POST", "section/", section, pause)["day"]["lre"]
        if len(self.seconds["save"]) % 2:
            last = list(self.saved.values())[-1]
            saved = self._timed(
                "save", "PATCH", f"saved/{last['id']}/", {"revision": last["revision"], "input": section}, pause
            )
        else:
            body = {"calculator": "section", "name": f"Variant {len(self.saved)}", "input": section}
            saved = self._timed("save", "POST", "saved/", body, pause)
        self.saved[saved["id"]] = saved | {"level": level}

    def until(self, deadline: float) -> None:
        while time.monotonic() < deadline:
            try:
                self.round()
            except (AssertionError, OSError) as error:
                self.errors.append(repr(error))

    def lost_saves(self) -> int:
        stored = {each["id"]: (each["revision"], each["levels"]["lre_day"]) for each in self.user.api("GET", "saved/")}
        return sum(stored.get(key) != (each["revision"], each["level"]) for key, each in self.saved.items())


def measure(title: str, site: Product, list_file: Path, seconds: int) -> bool:
    lister, first, *users = sign_up(site, USERS + 2)
    alone, works = Work(first, 0), [Work(user, seed) for seed, user in enumerate(users)]
    for _ in range(30):
        alone.round(pause=False)

    statuses, deadline = [], time.monotonic() + seconds
    with ThreadPoolExecutor(USERS) as pool:
        running = [pool.submit(work.until, deadline) for work in works]
        while time.monotonic() < deadline:  # one list after the other, so that one runs throughout
            job_id, give_up = lister.upload(list_file), time.monotonic() + 300
            while not (job := lister.ended(job_id)) and time.monotonic() < give_up:
                time.sleep(0.5)
            statuses.append(job and job["status"])
        for each in running:
            each.result()

    print(f"\n{title}: {statuses.count('done')} of {len(statuses)} lists done")
    for what, idle in alone.seconds.items():
        taken = [1000 * each for work in works for each in work.seconds[what]]
        median, p95 = statistics.median(taken), statistics.quantiles(taken, n=20)[-1]
        print(
            f"{what:8}{len(taken):5} requests: median {median:.0f} ms, 95 % {p95:.0f} ms, longest {max(taken):.0f} ms; "
            f"median {median / (1000 * statistics.median(idle)):.1f} times that of a user alone"
        )
    errors = [error for work in works for error in work.errors] + [str(each) for each in statuses if each != "done"]
    print(*errors[:5], sep="\n", end="")
    return all(
        [report("Errors", len(errors), at_most=0), report("Lost saves", sum(map(Work.lost_saves, works)), at_most=0)]
    )


@contextmanager
def served(folder: Path) -> Iterator[Product]:
    with Product(folder) as site:
        site.serve()
        wait_for(lambda: "Open" in site.log, "the first start")
        yield site


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=60, choices=range(10, 601), metavar="10..600")
    seconds, met = parser.parse_args().seconds, []
    for title, set_up in (("sonrail serve, SQLite", served), ("The compose file's processes, PostgreSQL", composed)):
        with TemporaryDirectory() as name:
            write_list(Path(name) / "list.xlsx", 10_000)
            with set_up(Path(name)) as site:
                met.append(measure(title, site, Path(name) / "list.xlsx", seconds))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
