"""The mapping from a sonRAIL section, and the basis of the comparison (identities)."""

import numpy as np
import pytest

from emission.engine import cnossos, sonrail
from emission.engine.cnossos.inputs import RAILWAY
from emission.engine.fields import leaves
from emission.engine.sonrail.examples import MANUAL_SECTION


def section(series="open_wagon_ci", night=8, **track):
    train = {"trains_day": 32, "trains_night": night, "speed_kmh": 100, "vehicles": [{"series": series, "count": 10}]}
    return {
        "rail_roughness": "average",
        "track": "woodUIC54",
        "trains": [train, train, train | {"active": False}],
        **track,
    }


def test_trains_become_vehicles_per_hour():
    [row] = cnossos.propose(section())["input"]["running"]
    assert [row[f"per_hour_{period}"] for period in ("day", "evening", "night")] == [40, 40, 20]
    assert (row["vehicle_type"], row["wheel_roughness"], row["traction"]) == ("a", "cast_iron", None)


@pytest.mark.parametrize(
    "data",
    [MANUAL_SECTION, section(switch=True, radius_m=400), section() | {"trains": []}]
    + [section(series) for series in sonrail.SERIES.builtin]
    + [section(bridge=bridge) for bridge in sonrail.BRIDGE.builtin]
    + [section(track=track) for track in sonrail.TRACK.builtin],
)
def test_each_assumption_points_at_a_field(data):
    proposal = cnossos.propose(data)
    fields = {path for path, _, _ in leaves(RAILWAY, proposal["input"])}
    assert proposal["assumptions"]
    assert all(message.field in fields and message.text() for message in proposal["assumptions"])


def test_a_stand_in_is_called_one():
    assumptions = cnossos.propose(section(rail_roughness="bad", track="steelUIC54", bridge="Steel T (d)"))[
        "assumptions"
    ]
    assert {m.field for m in assumptions if m.code == "no_counterpart"} == {
        "rail_roughness",
        "track_transfer",
        "bridge",
    }


def test_comparison_is_abeam_a_weighted_and_over_sixteen_hours():
    data = cnossos.propose(section(night=0))["input"]
    unweighted = cnossos.railway(data)["day"]["total"]["third_octave_db"]
    data["running"][0]["per_hour_evening"] = 0
    result = cnossos.compare(section(night=0), data | {"phi_deg": 10})
    weighted = result["day"]["cnossos"]["third_octave_dba"]
    assert weighted[0] == pytest.approx(unweighted[3] - 19.2 + 10 * np.log10(12 / 16))  # at 100 Hz
    assert result["day"]["sonrail"]["total_dba"] == pytest.approx(
        sonrail.section(section())["day"]["spectra"]["lwa"]["sums"]["total"]
    )
    assert result["night"]["cnossos"] is result["night"]["sonrail"] is None
