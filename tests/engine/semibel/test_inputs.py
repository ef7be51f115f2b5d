import copy

import pytest

from emission.engine import semibel
from emission.engine.fields import Choice, Record, Rows
from emission.engine.semibel.cross_inputs import CROSS_SECTION
from emission.engine.semibel.examples import HOUSE, SGA_TASKS
from emission.engine.semibel.inputs import SCENE
from emission.engine.semibel.layout import expand
from emission.engine.semibel.published import tasks
from emission.engine.semibel.scenes import parse_scene, scene_seconds
from emission.engine.sonrail.examples import MANUAL_SECTION
from emission.formats import names

[TASK] = (task for task in tasks() if task["task"] == 11)
FULL = expand(CROSS_SECTION.parse(HOUSE))
TYPED = SGA_TASKS[0].data
BERM = {"barrier_kind": "berm", "offset_m": 15, "height_m": 3, "base_width_m": 6}


def problems(calculate, data, changes):
    data = copy.deepcopy(data)
    for path, value in changes.items():
        *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
        place = data
        for key in parents:
            place = place[key]
        place[last] = value
    with pytest.raises(semibel.InputError) as caught:
        calculate(data)
    assert all(problem.text() for problem in caught.value.problems)
    return [(problem.field, problem.code) for problem in caught.value.problems]


@pytest.mark.parametrize(
    ("path", "value", "field", "code"),
    [
        ("receivers.0.position", [-1.9, 7, 1.3], "receivers.0", "on_source_line"),
        ("receivers.0.position", [90, 0, -1], "receivers.0", "below_ground"),
        ("receivers.0.position", [2_600_000, 1_200_000, 5], "receivers.0", "too_wide"),
        ("receivers.0.position", [90, 0], "receivers.0.position", "not_a_point"),
        ("receivers.0.position", [90, float("nan"), 5], "receivers.0.position.1", "not_finite"),
        ("tracks.0.rail_top", [[0, 0, 0]], "tracks.0.rail_top", "wrong_count"),
        ("tracks.0.rail_top", [[0, 0, 0], [0, 0, 0]], "tracks.0.rail_top", "no_length"),
        ("tracks.0.rail_top", [[0, 0, 0], [0, 0, 3], [0, 9, 3]], "tracks.0.rail_top.1", "vertical_track"),
        ("tracks.0.emission_db", None, "tracks.0.emission_db", "missing"),
        ("barriers.0.foot_z", 400, "barriers.0.top", "below_foot"),
        ("receivers", TASK["receivers"] * 50_001, "receivers", "wrong_count"),
        ("terrain", TASK["terrain"] * 500, "terrain", "too_large"),
        ("barrier", [], "barrier", "unknown_field"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_scene_is_refused_at_its_field(path, value, field, code):
    assert problems(semibel.scene, TASK, {path: value}) == [(field, code)]


def test_a_scene_that_would_take_too_long_is_refused():
    zigzag = [[10 + index % 2, index - 500, 3] for index in range(1000)]
    changes = {"barriers.0.top": zigzag, "barriers.0.reflection_loss_db": 1, "receivers": TASK["receivers"] * 3000}
    assert problems(semibel.scene, TASK, changes) == [("receivers", "too_large")]


def test_the_estimate_of_time_grows_with_the_receivers():
    few, many = (scene_seconds(parse_scene(TASK | {"receivers": TASK["receivers"] * n})) for n in (10, 1000))
    assert many == pytest.approx(100 * few, rel=0.2)


def test_the_full_input_reports_traffic_and_geometry_at_once():
    found = problems(semibel.scene, FULL, {"trains.0.track_number": 3, "receivers.1.z_m": -2})
    assert found == [("trains.0.track_number", "no_such_track"), ("receivers.1", "below_ground")]


@pytest.mark.parametrize(
    ("data", "changes", "field", "code"),
    [
        (HOUSE, {"trains.0.track_number": None}, "trains.0.track_number", "missing"),
        (HOUSE, {"tracks.0.leq_e_day": 70}, "tracks.0.emission_source", "ambiguous_source"),
        (HOUSE, {"tracks.0.emission_source": "section"}, "tracks.0.section", "missing"),
        (HOUSE, {"receivers.0": {"offset_m": 2, "height_m": 0.5}}, "receivers.0", "on_source_line"),
        (HOUSE, {"receivers.0.height_m": -1}, "receivers.0.height_m", "out_of_range"),
        (HOUSE, {"barriers.0.offset_m": 2.5}, "barriers.0.offset_m", "on_a_track"),
        (HOUSE, {"earthwork.formation_width_m": 5}, "earthwork.formation_width_m", "out_of_range"),
        (HOUSE, {"facade": {"offset_m": 20, "height_m": 9}}, "facade.offset_m", "not_opposite"),
        (HOUSE, {"barriers": [BERM | {"offset_m": 10}]}, "barriers.0.offset_m", "berm_on_a_break"),
        (HOUSE, {"barriers": [BERM, BERM | {"offset_m": 18}]}, "barriers.1.offset_m", "berms_overlap"),
        (HOUSE, {"barriers": [BERM | {"base_width_m": None}]}, "barriers.0.base_width_m", "missing"),
        (TYPED, {"tracks.0.offset_m": 5}, "tracks.0.offset_m", "off_the_bed"),
        (TYPED, {"tracks.0.trains_night": None}, "tracks.0.trains_night", "missing"),
        (TYPED, {"tracks.0.leq_e_night": None}, "tracks.0.leq_e_night", "missing"),
        (TYPED, {"tracks.0": {"offset_m": 0}}, "tracks.0.emission_source", "missing"),
        (
            TYPED,
            {"tracks.0": {"offset_m": 0, "section": MANUAL_SECTION | {"track": "monoUIC60", "switch": True}}},
            "tracks.0.section.switch",
            "switch_as_source",
        ),
    ],
)
def test_a_bad_cross_section_is_refused_at_its_field(data, changes, field, code):
    assert problems(semibel.cross_section, data, changes) == [(field, code)]


@pytest.mark.parametrize(
    ("spec", "data"),
    [
        (SCENE, FULL),
        (CROSS_SECTION, HOUSE),
        (CROSS_SECTION, TYPED | {"tracks": [{"offset_m": 0, "section": MANUAL_SECTION}]}),
    ],
)
def test_identity_parsing_twice_changes_nothing(spec, data):
    parsed = spec.parse(data)
    assert spec.parse(copy.deepcopy(parsed)) == parsed


def name_keys(spec):
    if isinstance(spec, Record):
        return {*spec.fields}.union(*map(name_keys, spec.fields.values()))
    if isinstance(spec, Rows):
        return name_keys(spec.item)
    return {f"{spec.group}.{option}" for option in spec.options} if isinstance(spec, Choice) and spec.group else set()


def test_every_field_and_choice_has_its_names():
    assert (name_keys(SCENE) | name_keys(CROSS_SECTION)) - names.table().keys() == set()
