import pytest
from django.core.management import call_command
from jsonschema import Draft202012Validator

from emission.engine.sonrail.examples import MANUAL_SECTION


def test_the_schema_is_valid_openapi(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")
    assert (tmp_path / "schema.yml").read_text("utf-8").startswith("openapi: 3.1")


@pytest.fixture
def schemas(visitor):
    document = visitor.get("/api/v1/schema/").json()

    def named(reference):
        return document["components"]["schemas"][
            reference["content"]["application/json"]["schema"]["$ref"].split("/")[-1]
        ]

    return {
        path.removeprefix("/api/v1/"): (named(post["requestBody"]), named(post["responses"]["200"]))
        for path, methods in document["paths"].items()
        if "Input'" in str((post := methods.get("post", {})).get("requestBody"))
    }


def test_each_calculations_documented_example_works_and_fits_the_schema(as_owner, schemas):
    assert len(schemas) > 15
    for route, (takes, gives) in schemas.items():
        [example] = takes["examples"]
        Draft202012Validator(takes).validate(example)
        response = as_owner.call("POST", route, example)
        assert response.status_code == 200, route
        Draft202012Validator(gives).validate(response.json())


def test_a_section_without_trains_fits_the_schema_too(as_owner, schemas):
    result = as_owner.call("POST", "section/", MANUAL_SECTION | {"trains": [], "switch": True}).json()
    assert result["day"]["leq"] is None
    Draft202012Validator(schemas["section/"][1]).validate(result)


def test_a_receiver_with_a_warning_fits_the_schema(as_owner, schemas):
    takes, gives = schemas["immission/"]
    result = as_owner.call(
        "POST", "immission/", takes["examples"][0] | {"receivers": [{"offset_m": 5, "height_m": 60}]}
    ).json()
    assert result["receivers"][0]["warning_codes"]
    Draft202012Validator(gives).validate(result)
