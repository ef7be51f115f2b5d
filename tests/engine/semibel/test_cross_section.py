import doctest
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emission.engine import lsv, semibel
from emission.engine.semibel.cross_inputs import CROSS_SECTION
from emission.engine.semibel.examples import HOUSE, SGA_TASKS
from emission.engine.semibel.layout import expand

TASKS = {example.task: example.data for example in SGA_TASKS}


def night_db(data, *places):
    receivers = [{"offset_m": offset_m, "height_m": height_m} for offset_m, height_m in places]
    return [each["night"]["lr"] for each in semibel.cross_section(data | {"receivers": receivers})["receivers"]]


def kept(data, limit):
    receivers = semibel.cross_section(data)["receivers"]
    return all(each[period]["limits"][limit]["kept"] for each in receivers for period in lsv.PERIODS)


@pytest.mark.parametrize("example", SGA_TASKS, ids=lambda example: example.title)
def test_examples_give_their_published_levels(example):
    levels_db = [receiver["day"]["leq"] for receiver in semibel.cross_section(example.data)["receivers"]]
    assert levels_db == pytest.approx(example.published_db, abs=0.1)


def test_the_example_in_the_docstring_runs():
    assert doctest.testmod(semibel) == (0, 6)


def test_identity_a_cross_section_equals_its_general_scene():
    scene = semibel.scene(expand(CROSS_SECTION.parse(HOUSE)))
    assert scene["receivers"][2]["night"]["lr"] == semibel.cross_section(HOUSE)["receivers"][2]["night"]["lr"]


@given(
    st.sampled_from(["embankment", "cutting"]),
    st.floats(0.1, 8),
    st.sampled_from([{}, {"barrier_kind": "berm", "base_width_m": 8, "crest_width_m": 2}]),
    st.floats(5, 1500),
    st.floats(6, 150),
    st.floats(0, 30),
)
def test_identity_left_and_right_are_alike(kind, depth_m, barrier, length_m, offset_m, height_m):
    def level_db(side):
        site = {
            "tracks": [TASKS[2]["tracks"][0] | {"offset_m": -1.9 * side}],
            "earthwork": {"earthwork_kind": kind, "height_m": depth_m},
            "barriers": [{**barrier, "offset_m": 22 * side, "height_m": 3, "length_m": length_m}],
            "facade": {"offset_m": -20 * side, "height_m": 12, "length_m": 60},
        }
        return night_db(TASKS[2] | site, (offset_m * side, height_m))[0]

    assert level_db(1) == pytest.approx(level_db(-1), abs=1e-5)


def test_a_short_berm_screens_less_than_a_long_one():
    berm = TASKS[7]["barriers"][0]
    short, long = (night_db(TASKS[7] | {"barriers": [berm | {"length_m": m}]}, (90, 5))[0] for m in (100, 900))
    assert night_db(TASKS[2], (90, 5))[0] > short + 1 > long + 3


def test_the_outline_has_the_published_geometry_of_the_cutting():
    outline = semibel.cross_section(TASKS[10])["outline"]
    np.testing.assert_allclose(outline["ground"][5:9], [(3.5, -5.2), (3.6, -6), (7, -6), (15, 0)])
    assert outline["tracks"] == [{"x_m": -1.9, "rail_z_m": -5.2, "source_z_m": -4.7}]


def test_identity_the_field_has_the_levels_of_receivers_at_its_points():
    field, ground = semibel.level_field(TASKS[10]), semibel.cross_section(TASKS[10])["outline"]["ground"]
    height_m = field["z_m"][:, None] - np.interp(field["x_m"], *np.transpose(ground))
    assert np.isnan(field["night"][height_m < -0.01]).all()
    assert np.isfinite(field["night"][height_m > 0.7]).all()
    row, column = np.argwhere(height_m > 1)[::500].T
    expected = night_db(TASKS[10], *zip(field["x_m"][column], height_m[row, column], strict=True))
    assert field["night"][row, column] == pytest.approx(expected, abs=0.001)


def test_identity_a_limit_is_kept_from_its_distance_on_and_not_before():
    # Close to the line this floor is in the shadow of the embankment; the limit is kept there, and exceeded again.
    site = TASKS[2] | {"earthwork": {"earthwork_kind": "embankment", "height_m": 12, "slope_width_m": 4}}
    site |= {"receivers": [{"offset_m": -50, "height_m": 6}], "sensitivity_level": "III"}
    for limit in ("planning_value", "immission_limit"):
        found = semibel.limit_distances(site)["receivers"][0]["night"][limit]
        before, *beyond = night_db(site, *((found["offset_m"] - step_m, 6) for step_m in (-0.1, *np.arange(39) ** 1.5)))
        assert before > found["limit"] >= max(beyond)
        assert found["distance_m"] == pytest.approx(-1.9 - found["offset_m"])


def test_a_limit_that_is_never_kept_has_no_distance():
    loud = TASKS[2] | {"tracks": [TASKS[2]["tracks"][0] | {"leq_e_night": 120}]}
    assert math.isnan(semibel.limit_distances(loud)["receivers"][0]["night"]["planning_value"]["distance_m"])


@pytest.mark.parametrize("barriers", [HOUSE["barriers"], []], ids=["given", "assumed"])
def test_identity_the_lowest_wall_keeps_the_limit_and_a_lower_one_does_not(barriers):
    found = semibel.lowest_wall(HOUSE | {"barriers": barriers})
    walls = [found["barrier"] | {"height_m": found["height_m"] - less_m} for less_m in (0, 0.1)]
    assert [kept(HOUSE | {"barriers": [wall]}, "immission_limit") for wall in walls] == [True, False]
    assert bool(found["estimates"]) == (not barriers)


def test_no_wall_may_be_needed_or_none_may_do():
    assert semibel.lowest_wall(HOUSE, limit="alarm_value")["height_m"] == 0
    too_short = semibel.lowest_wall(TASKS[11], limit="planning_value")
    assert math.isnan(too_short["height_m"])
    assert too_short["margin"] < 0


def test_a_higher_wall_that_fails_is_reported():
    # Behind the track, a hard wall only reflects: 59.3 dB becomes 60.9 dB (task 4), and Lr passes 55 dB.
    site = TASKS[4] | {"facade": None, "barriers": [{"offset_m": -25, "height_m": 3, "reflection_loss_db": 1}]}
    found = semibel.lowest_wall(site | {"sensitivity_level": "III"})
    assert found["height_m"] == 0
    assert [warning.code for warning in found["warnings"]] == ["higher_wall_fails"]


def test_an_assumed_wall_stands_where_it_can_screen():
    # The slope of task 10 ends 15 m from the middle; down in the cutting, a wall would need 6 m to reach the ground.
    assert semibel.lowest_wall(TASKS[10])["barrier"]["offset_m"] == 15
    narrow = HOUSE | {"barriers": [], "earthwork": {"earthwork_kind": "embankment", "height_m": 4}}
    assert semibel.lowest_wall(narrow)["barrier"]["offset_m"] == pytest.approx(2 + 1.6 + 1)


def test_an_assumed_wall_stands_before_the_receiver_that_needs_it():
    both_sides = HOUSE | {
        "barriers": [],
        "receivers": [{"offset_m": 400, "height_m": 2}, {"offset_m": -30, "height_m": 2}],
    }
    found = semibel.lowest_wall(both_sides)
    assert found["barrier"]["offset_m"] == -6
    assert kept(both_sides | {"barriers": [found["barrier"]]}, "immission_limit")
