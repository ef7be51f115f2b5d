"""What a calculation adds to a request, through the whole Django stack in this process, on SQLite."""

import json
import os
import sys
import tempfile
from collections.abc import Callable
from itertools import count, cycle
from typing import Any

from benchmarks.timing import median_seconds, report
from emission.cli import django_setup
from emission.engine.sonrail import SERIES
from emission.engine.sonrail.examples import MANUAL_VEHICLE


def large_section(trains: int = 40, rows: int = 10) -> dict[str, Any]:
    """Every kind of measure applies to it."""
    series = cycle(SERIES.builtin)
    return {
        "rail_roughness": "bad",
        "track": "monoUIC60",
        "trains": [
            {
                "name": f"Train {number + 1}",
                "trains_day": 4,
                "trains_night": 1,
                "speed_kmh": 80 + number,
                "vehicles": [{"series": next(series), "count": 2, "flats_percent": 2} for _ in range(rows)],
            }
            for number in range(trains)
        ],
    }


def main() -> bool:
    django_setup.setup()
    from django.conf import settings
    from django.core.management import call_command
    from django.test import Client

    from accounts.models import User

    call_command("migrate", verbosity=0)
    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.create_user("benchmark"), settings.AUTHENTICATION_BACKENDS[-1])
    speeds = (50 + step % 15_000 / 100 for step in count())

    def requests(times: int, path: str, body: Callable[[], str] | None = None) -> Callable[[], None]:
        def run() -> None:
            for _ in range(times):
                url = f"/api/v1/{path}"
                response = client.post(url, body(), "application/json") if body else client.get(url)
                assert response.status_code == 200, response.content

        return run

    idle_s, vehicle_s = median_seconds(
        requests(300, "account/"),
        requests(300, "vehicle/", lambda: json.dumps(MANUAL_VEHICLE | {"speed_kmh": next(speeds)})),
    )
    print(f"GET account/ {idle_s / 0.3:.2f} ms, POST vehicle/ {vehicle_s / 0.3:.2f} ms")

    section = json.dumps(large_section())
    measures = json.dumps({"section": large_section(), "selected": ["composite_blocks", "speed_limit"]})
    section_s, measures_s = median_seconds(
        requests(20, "section/", lambda: section), requests(20, "section/measures/", lambda: measures)
    )
    print(
        f"40 trains of 10 rows: POST section/ {section_s * 50:.1f} ms, POST section/measures/ {measures_s * 50:.1f} ms"
    )
    return all(
        [
            report("A vehicle over a request that calculates nothing", vehicle_s / idle_s, at_most=3),
            report("All measures and a combination over one calculation", measures_s / section_s, at_most=5),
        ]
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(SONRAIL_DATA_DIR=folder, DATABASE_URL="", SONRAIL_MODE="", SONRAIL_SITE_URL="")
        sys.exit(0 if main() else 1)
