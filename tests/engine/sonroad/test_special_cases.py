"""The report has no worked example here, so expected values are its equations, written out, and round trips."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emission.engine import sonroad
from emission.engine.catalogue import Catalogue
from emission.engine.fields import own_entry
from emission.engine.levels import level_sum
from emission.engine.messages import InputError
from emission.engine.sonroad.constants import AIR_ABSORPTION_DB, CATEGORIES, by_category

SITE = {"gradient_percent": 3, "air_temperature_celsius": 22}


def events(correction_db, speeds=(72, 80, 88), category=3):
    catalogue = Catalogue([own_entry(sonroad.SURFACE, "Mine", {"surface_correction_db": correction_db})])
    made = []
    for speed in speeds:
        power_db = sonroad.vehicle({"category": category, "speed_kmh": speed, "surface": "Mine", **SITE}, catalogue)[
            "lw"
        ]["third_octave_db"]
        level_db = power_db - 10 * np.log10(speed) - 6.1 + AIR_ABSORPTION_DB[7.5]  # equation 15.2
        made.append({"category": category, "speed_kmh": speed, "event_level_db": level_db})
    return made


@given(st.lists(st.floats(-15, 15), min_size=24, max_size=24), st.sampled_from(CATEGORIES))
def test_pass_bys_made_by_the_model_give_back_their_surface(correction_db, category):
    result = sonroad.surface_from_spb(SITE | {"events": events(correction_db, category=category)})
    assert result["surface_correction_db"] == pytest.approx(correction_db, abs=1e-6)
    template = own_entry(sonroad.SURFACE, "Measured", result["template"]).data
    assert template["surface_correction_db"] == pytest.approx(correction_db, abs=1e-6)
    assert not template["estimated"]


def test_an_leq_made_by_the_model_gives_back_its_surface():
    road = sonroad.expand({"road_type": "HVS-80", "dtv": 9000, "surface": "sda4", **SITE})
    rows = []
    for lane, distance_m, gradient in zip(road["lanes"], (7.5, 11), (None, -3), strict=True):
        lane["distance_m"] = distance_m
        rows += [
            {
                "category": row["category"],
                "speed_kmh": 80,
                "count": 2 * row["per_hour_day"],
                "distance_m": distance_m,
                "gradient_percent": gradient,
            }
            for row in lane["traffic"]
        ]
    leq_db = sonroad.road(road)["day"]["leq_near_road"]["third_octave_db"]
    result = sonroad.surface_from_sem(SITE | {"duration_hours": 2, "measured_leq_db": leq_db, "vehicles": rows})
    assert result["surface_correction_db"] == pytest.approx(
        sonroad.SURFACE.builtin["sda4"].data["surface_correction_db"], abs=1e-6
    )


def test_bands_that_propulsion_masks_are_flagged():
    made = events([-10] + [2] * 23, speeds=(60, 100))
    for event in made:
        event["event_level_db"][12] = 0
    result = sonroad.surface_from_spb(SITE | {"events": made})
    assert [result["band_status"][band] for band in (0, 12, 13)] == ["unstable", "no_solution", "ok"]
    assert np.isnan(result["surface_correction_db"][12])
    assert result["template"]["estimated"]
    assert result["template"]["surface_correction_db"][12] == pytest.approx(2)
    assert {w.code for w in result["warnings"]} == {
        "few_events",
        "speeds_spread",
        "bands_without_solution",
        "bands_unstable",
    }


def test_a_measurement_below_propulsion_noise_is_refused():
    with pytest.raises(InputError, match="No band"):
        sonroad.surface_from_spb(SITE | {"events": [{"category": 3, "speed_kmh": 50, "event_level_db": [0] * 24}]})


@pytest.mark.parametrize("category", range(1, 11))
def test_maximum_level_follows_equation_21_1(category):
    result = sonroad.vehicle({"category": category, "speed_kmh": 100})
    assert result["lmax"] == pytest.approx(result["lw"]["total_dba"] - 25.5 + (0.9 - 2.27 if 3 <= category <= 6 else 0))


def test_queue_spreads_the_mean_vehicle_over_its_spacing():
    result = sonroad.standstill(
        {"spacing_m": 10, "vehicles": [{"category": 3, "count": 3}, {"category": 8, "count": 1}]}
    )
    total_db = level_sum([80, 80, 80, 88.9])  # table 10.10 at 50 Hz
    assert result["lw"]["third_octave_db"][0] == pytest.approx(total_db)
    assert result["lw_per_metre"]["third_octave_db"][0] == pytest.approx(total_db - 10 * np.log10(40))
    assert [estimate.code for estimate in result["estimates"]] == ["estimated"]


def test_distances_of_a_standing_start_are_those_of_table_j_2():
    for speed in (30, 50):
        distances_m = [sonroad.standing_start({"category": c, "speed_kmh": speed})["distance_m"] for c in CATEGORIES]
        assert distances_m == pytest.approx(by_category(f"distance_to_{speed}_kmh_m"), abs=0.5)


def test_standing_start_has_no_cap_and_ends_in_steady_driving():
    zones = sonroad.standing_start({"category": 3, "speed_kmh": 50, "zone_length_m": 2})["zones"]
    # 1 m from the line at 2 m/s² is 7.2 km/h. At 50 Hz, A_P is 91, B_P 0, A_R 85.5 and B_R 25.
    propulsion_db, rolling_db = 91 + (200 / 9.8 - 2) / 1.5 * 0.2, 85.5 + 25 * np.log10(7.2 / 70)
    assert zones["lw"][0, 0] == pytest.approx(level_sum([propulsion_db, rolling_db]))
    assert zones["leq_1m"][-1] == pytest.approx(46.5, abs=0.05)  # section 20.1
    assert zones["speed_kmh"][-2] < zones["speed_kmh"][-1] == 50
