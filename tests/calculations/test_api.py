import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emission.calculations.calculators import CALCULATORS
from emission.engine import semibel
from emission.engine.fields import leaves
from emission.engine.sonrail.examples import MANUAL_SECTION, MANUAL_VEHICLE
from tests.catalogue.helpers import own


def strict(response):
    return json.loads(response.content, parse_constant=pytest.fail)


def test_the_manuals_vehicle_and_section(as_owner):
    """Published levels; a band without a source is null."""
    vehicle = strict(as_owner.call("POST", "vehicle/", MANUAL_VEHICLE))
    section = strict(as_owner.call("POST", "section/", MANUAL_SECTION))
    assert (vehicle["lpaeq_tp"], section["day"]["leq"], section["night"]["leq"]) == pytest.approx(
        (88.0, 55.5, 58.5), abs=0.1
    )
    assert vehicle["spectra"]["lwa"]["bands"]["by_height"][2][11] is None
    assert section["semibel"]["day"]["lre"] == semibel.section_emission(MANUAL_SECTION)["day"]["lre"]


@pytest.mark.parametrize(
    "literal",
    ["240", "NaN", "-Infinity", "1e999", "9" * 5000, '"fast"', "null", "[80]", '"\\ud800"'],
    ids=lambda text: text[:10],
)
def test_a_bad_speed_is_a_400_that_names_the_field_and_the_range(as_owner, literal):
    body = json.dumps(MANUAL_VEHICLE).replace('"speed_kmh": 80', f'"speed_kmh": {literal}')
    response = as_owner.call("POST", "vehicle/", body)
    [error] = strict(response)["errors"]
    assert (response.status_code, error["field"]) == (400, "speed_kmh")
    assert "50 to 200 km/h" in error["message"]


@pytest.mark.parametrize(
    ("body", "status", "code"),
    [
        ("{", 400, "not_json"),
        (b"\xff\xfe\xfd", 400, "not_json"),
        ("[]", 400, "not_a_record"),
        ('{"axles": 4, "axles": 6}', 400, "repeated_key"),
        ("[" * 40 + "]" * 40, 400, "too_deep"),
        ("[" * 1_000_000, 400, "too_deep"),
        (json.dumps(MANUAL_VEHICLE | {"version": 2}), 400, "unknown_version"),
        (" " * 5_000_001, 413, "too_large"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_an_unusable_body_is_refused_with_its_cause(as_owner, body, status, code):
    response = as_owner.call("POST", "vehicle/", body)
    assert (response.status_code, strict(response)["errors"][0]["code"]) == (status, code)


def test_messages_follow_the_requests_language(as_owner):
    response = as_owner.call("POST", "vehicle/", MANUAL_VEHICLE | {"speed_kmh": 240}, HTTP_ACCEPT_LANGUAGE="de-CH")
    assert (
        response.json()["errors"][0]["message"]
        == "240 km/h liegt ausserhalb des gültigen Bereichs von 50 bis 200 km/h."
    )


def test_a_template_serves_its_owner_and_is_absent_for_others(as_owner, as_outsider, owner):
    template = own(owner, "rail_roughness", "bad", "Measured")
    body = MANUAL_SECTION | {"rail_roughness": template.id}
    expected = as_owner.call("POST", "section/", MANUAL_SECTION | {"rail_roughness": "bad"}).json()["day"]
    assert as_owner.call("POST", "section/", body).json()["day"] == expected
    for route, data in {
        "section/": body,
        "vehicle/causes/": MANUAL_VEHICLE | {"rail_roughness": template.id},
        "section/measures/": {"section": MANUAL_SECTION, "selected": [f"rail_roughness:{template.id}"]},
        "saved/": {"calculator": "section", "name": "x", "input": body},
        "report/": {"calculator": "section", "variants": [{"input": body}]},
    }.items():
        assert as_outsider.call("POST", route, data).status_code == 404, route


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner, max_size=2),
    max_leaves=4,
)


@pytest.mark.parametrize("calculator", CALCULATORS.values(), ids=CALCULATORS)
@given(data=st.data())
def test_any_value_in_any_field_gives_a_result_or_a_400(as_owner, calculator, data):
    body = calculator.spec.parse(calculator.example())
    *steps, last = data.draw(st.sampled_from([path for path, _, _ in leaves(calculator.spec, body)])).split(".")
    parent = body
    for step in steps:
        parent = parent[int(step) if isinstance(parent, list) else step]
    parent[last] = data.draw(ANY_JSON)
    response = as_owner.call("POST", f"{calculator.id}/", body)
    assert (response.status_code, "errors" in strict(response)) in ((200, False), (400, True))
