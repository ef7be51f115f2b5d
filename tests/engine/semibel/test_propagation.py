import copy
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emission.engine import semibel
from emission.engine.levels import level_sum
from emission.engine.semibel import propagation, published, screening
from tests.engine.semibel import by_hand

TASKS = {task["task"]: task for task in published.tasks()}
FREE = {"tracks": [{"rail_top": [[0, -500, 0], [0, 500, 0]], "emission_db": 80}], "terrain": [], "barriers": []}


def at(scene, *positions, **changes):
    return {**scene, "receivers": [{"position": list(position), "ground_z": 0} for position in positions], **changes}


def totals(scene):
    return [receiver["total_db"] for receiver in semibel.scene(scene)["receivers"]]


def wall(top, loss_db=None):
    return {"top": top, "foot_z": 0, "reflection_loss_db": loss_db}


def lines(scene):
    keys = {"tracks": "rail_top", "terrain": "points", "barriers": "top"}
    return [line[key] for group, key in keys.items() for line in scene[group]]


def moved(scene, degrees, east_m, north_m, reverse):
    scene, turn = copy.deepcopy(scene), np.exp(1j * math.radians(degrees))
    for line in (*lines(scene), [receiver["position"] for receiver in scene["receivers"]]):
        for point in line:
            place = complex(*point[:2]) * turn + complex(east_m, north_m)
            point[:2] = place.real, place.imag
    for track in scene["tracks"] if reverse else ():
        track["rail_top"].reverse()
    return scene


def irregular(seed):
    """Bent and sloping tracks, break lines and walls, of which one reflects on each side."""
    random = np.random.default_rng(seed)

    def line(x_m, half_m, low_m, high_m):
        places = np.array([[x_m, y_m, 0] for y_m in (-half_m, 0, half_m)])
        return (places + random.uniform([-3, -15, low_m], [3, 15, high_m], (3, 3))).tolist()

    return at(
        {
            "tracks": [{"rail_top": line(x_m, 200, 0, 2), "emission_db": 75 + x_m} for x_m in (-4, 3)],
            "terrain": [{"points": line(x_m, 150, -1, 3)} for x_m in (-12, 20)],
            "barriers": [wall(line(-22, 90, 4, 12), 1), wall(line(11, 50, 1, 5), 2), wall(line(32, 40, 2, 8))],
        },
        random.uniform([40, -80, 1], [120, 80, 20]).tolist(),
    )


def test_the_22_published_levels_and_all_terms_are_met():
    checks = list(published.checks())
    assert [str(check.label) for check in checks if check.status != "ok"] == []
    levels = [check for check in checks if "level" in str(check.label)]
    assert len(levels) == 22
    assert max(abs(check.deviation) for check in levels) < 0.06


@pytest.mark.parametrize("seed", range(6))
def test_irregular_scenes_equal_an_independent_calculation(seed):
    scene = irregular(seed)
    [receiver] = semibel.scene(scene)["receivers"]
    assert receiver["total_db"] == pytest.approx(by_hand.total_db(scene, scene["receivers"][0]), abs=1e-5)


@given(
    st.sampled_from([*TASKS.values(), irregular(1), irregular(2)]),
    st.floats(0, 360),
    st.sampled_from([(0, 0), (2_683_211.37, 1_247_988.91)]),
    st.booleans(),
)
def test_identity_turning_moving_to_lv95_and_reversing_change_no_level(scene, degrees, shift, reverse):
    assert totals(moved(scene, degrees, *shift, reverse)) == pytest.approx(totals(scene), abs=1e-5)


GRID = st.tuples(st.integers(-3, 3), st.integers(-3, 3), st.integers(0, 2)).map(
    lambda p: [10 * p[0], 10 * p[1], 2 * p[2]]
)
LINE = st.lists(GRID, min_size=2, max_size=4, unique_by=lambda point: tuple(point[:2]))


@given(LINE, st.lists(LINE, max_size=2), st.lists(LINE, max_size=2), GRID, st.floats(0, 360))
def test_identity_holds_where_lines_touch_and_coincide(track, terrain, walls, position, degrees):
    scene = at(
        {"tracks": [{"rail_top": track, "emission_db": 80}]},
        (*position[:2], position[2] + 5),
        terrain=[{"points": points} for points in copy.deepcopy(terrain)],
        barriers=[wall(top, 1) for top in copy.deepcopy(walls)],
    )
    [level_db] = totals(scene)
    assert math.isfinite(level_db)
    assert totals(moved(scene, degrees, 2_600_000, 1_200_000, True)) == pytest.approx([level_db], abs=1e-4)


def test_identity_small_blocks_and_single_receivers_give_the_same(monkeypatch):
    positions = np.random.default_rng(0).uniform([40, -90, 1], [90, 90, 20], (6, 3)).tolist()
    scene = at(irregular(3), *positions)
    together = totals(scene)
    assert together == pytest.approx([totals(at(scene, position))[0] for position in positions], abs=1e-9)
    monkeypatch.setattr(propagation, "BLOCK", 500)
    monkeypatch.setattr(screening, "BLOCK", 500)
    assert totals(scene) == pytest.approx(together, abs=1e-9)


def test_identity_repeated_vertices_and_lines_change_nothing():
    scene = copy.deepcopy(TASKS[7] | {"barriers": TASKS[8]["barriers"]})
    expected = totals(scene)
    for line in lines(scene):
        line[:] = [point for point in line for _ in range(2)]
    assert totals(scene | {"terrain": 2 * scene["terrain"]}) == pytest.approx(expected, abs=1e-9)


def test_identity_a_vertical_step_is_the_limit_of_a_steep_slope_in_either_order():
    def step(width_m, order):
        terrain = [{"points": [[x, -500, z], [x, 500, z]]} for x, z in ((10, 0), (10 + width_m, 4))][::order]
        return totals(FREE | {"terrain": terrain, "receivers": [{"position": [30, 0, 6], "ground_z": 4}]})[0]

    assert [step(0, 1), step(0, -1)] == pytest.approx(2 * [step(0.001, 1)], abs=0.002)


@pytest.mark.parametrize("position", [(0, 550, 0.5), (0, 0, 12)], ids=["in line", "above"])
def test_identity_a_singular_place_is_the_limit_of_its_neighbours(position):
    exact, beside = totals(at(FREE, position, np.add(position, [1e-4, 0, 0])))
    assert exact == pytest.approx(beside, abs=1e-4)


def test_a_receiver_in_the_plane_of_a_facade_gets_the_free_field_level():
    result = semibel.scene(at(FREE, (30, 0, 4), barriers=[wall([[30, -20, 9], [30, 20, 9]], 1)]))
    assert result["receivers"][0]["total_db"] == pytest.approx(totals(at(FREE, (30, 0, 4)))[0], abs=1e-9)
    assert result["receivers"][0]["warning_codes"] == ["at_wall"]


def test_published_direct_level_remains_when_reflections_are_off():
    assert totals(TASKS[4] | {"reflections": False}) == pytest.approx([59.3], abs=0.05)


def test_identity_the_segments_add_up_to_the_level():
    segments = semibel.segments(TASKS[8], 0)
    keys = ("reflection_loss_db", "distance_db", "aspect_db", "directivity_db", "air_db", "ground_db", "barrier_db")
    assert [level_sum([80 - sum(each[key] for key in keys) for each in segments])] == pytest.approx(totals(TASKS[8]))
    assert {each["reflected_by"] for each in segments} == {None, 0}
    assert max(each["aspect_deg"] for each in segments) <= 9


def test_progress_rises_to_one():
    shares = []
    semibel.scene(TASKS[8], progress=shares.append)
    assert shares == sorted(set(shares))
    assert shares[-1] == 1


@pytest.mark.parametrize(
    ("code", "scene"),
    [
        ("barrier_cap", TASKS[9]),
        ("grazing", TASKS[10]),
        ("steep_angle", at(FREE, (15, 0, 20))),
        ("low_path", at(FREE, (50, 0, 1.5))),
        ("short_path", at(FREE, (7.5, 0, 3))),
        ("long_path", at(FREE, (300, 0, 5))),
        ("in_line", at(FREE, (1, 550, 4))),
        ("several_edges", at(FREE, (50, 0, 4), barriers=[wall([[x, -500, 4.5], [x, 500, 4.5]]) for x in (5, 40)])),
        ("screened_reflection", at(TASKS[8], (50, 0, 4))),
        ("short_reflector", at(FREE, (50, 0, 4), barriers=[wall([[-9, -5, 9], [-9, 5, 9]], 1)])),
        *((code, irregular(0)) for code in ("several_tracks", "curve", "gradient", "oblique_barrier")),
    ],
)
def test_untested_ground_is_warned_of(code, scene):
    assert code in [warning.code for warning in semibel.scene(scene)["warnings"]]


@pytest.mark.parametrize("number", [2, 4, 5, 6, 7, 8, 11])
def test_a_test_task_itself_gets_no_warning(number):
    assert semibel.scene(TASKS[number])["warnings"] == []


@pytest.mark.parametrize("degrees", [17, 63, 140, 211, 333])
def test_identity_a_ray_through_the_very_end_of_a_reflector_does_not_depend_on_rounding(degrees):
    track = {"rail_top": [[10, 20, 6], [10, 10, 8], [20, 10, 4]], "emission_db": 80}
    reflector = wall([[-10, 10, 8], [10, -10, 6], [0, -20, 2]], 1)
    scene = at(FREE, (-20, -10, 3), tracks=[track], barriers=[reflector])
    assert totals(moved(scene, degrees, 2_600_000, 1_200_000, True)) == pytest.approx(totals(scene), abs=1e-5)
