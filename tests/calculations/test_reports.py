import json

import pytest

from emission import __version__
from emission.calculations.calculators import CALCULATORS
from emission.engine.sonrail.examples import MANUAL_VEHICLE
from tests.calculations.helpers import save
from tests.catalogue.helpers import own
from tests.engine.sonrail.helpers import section, train


def compare(client, *inputs):
    return client.call("POST", "compare/", {"calculator": "section", "variants": [{"input": each} for each in inputs]})


def test_a_comparison_gives_differences_of_levels_and_of_input(as_owner):
    """Twice the trains add 3.01 dB to Leq."""
    first, second = (section(train("f09", name="Freight", trains_day=count)) for count in (20, 40))
    result = compare(as_owner, first, second, first | {"track": "monoUIC60_SSA"}).json()
    [leq] = [level for level in result["levels"] if level["key"] == "leq_day"]
    assert leq["changes"][0] == pytest.approx(3.0103, abs=1e-4)
    assert {row["label"]: row["values"][:2] for row in result["differences"]} == {
        "Track type": ["Concrete sleepers UIC60"] * 2,
        "Freight › Trains by day": ["20", "40"],
    }
    assert [len(variant["estimates"]) for variant in result["variants"]] == [0, 0, 1]
    assert len(result["chart"]["lines"]) == 6


def test_an_added_train_is_named_once_and_shifts_nothing(as_owner):
    freight = train("f09", name="Freight")
    result = compare(as_owner, section(freight), section(train("EW_IV", "Re460", name="New"), freight)).json()
    assert result["differences"] == [{"label": "New", "values": [None, "present"]}]


def test_a_comparison_takes_two_to_four_of_one_kind_and_only_ones_own(as_owner, as_outsider):
    assert [compare(as_owner, *[section()] * count).status_code for count in (1, 2, 4, 5)] == [400, 200, 200, 400]
    vehicle = save(as_owner, data=MANUAL_VEHICLE, calculator="vehicle").json()["id"]
    body = {"calculator": "section", "variants": [{"input": section()}, {"saved": vehicle}]}
    assert as_owner.call("POST", "compare/", body).json()["errors"][0]["code"] == "other_calculator"
    assert as_outsider.call("POST", "compare/", body).status_code == 404


def test_a_report_holds_all_that_is_needed_to_check_it(as_owner, owner):
    rail = own(owner, "rail_roughness", "smooth", "Ground", roughness_db=[-7.25] * 29)
    data = section(
        train("Vectron", speed_night_kmh=87.5),
        rail_roughness=rail.id,
        bridge="Steel T (d)",
        metadata={"project": "Aare"},
    )
    result = as_owner.call("POST", "section/", data).json()
    report = as_owner.call("POST", "report/", {"calculator": "section", "variants": [{"input": data}]}).json()
    text = json.dumps(report, ensure_ascii=False)
    facts = [
        "Aare",
        "87.5",
        "-7.25",
        "Ground (own)",
        __version__,
        result["edition"],
        result["data_checksum"],
        repr(result["night"]["lre"]),
    ]
    assert [fact for fact in facts if fact not in text] == []
    assert [each["code"] for each in report["parts"][0]["estimates"] + report["caveats"]] == [
        "estimated",
        "assumed",
        "uncertainty_caveat",
    ]


@pytest.mark.parametrize("language", ["en", "de", "fr", "it"])
@pytest.mark.parametrize("calculator", CALCULATORS.values(), ids=CALCULATORS)
def test_every_calculator_has_a_page_and_a_report_in_every_language(as_owner, calculator, language):
    assert f'<html lang="{language}">' in as_owner.get(f"/{calculator.id}/", HTTP_ACCEPT_LANGUAGE=language).text
    body = {"calculator": calculator.id, "variants": [{"input": calculator.example()}] * 2}
    report = as_owner.call("POST", "report/", body, HTTP_ACCEPT_LANGUAGE=language).json()
    assert report["comparison"]["differences"] == []
    for table in [*report["parts"][0]["inputs"], *report["parts"][0]["results"]]:
        assert {len(row) for row in table["rows"]} == {len(table["columns"])}
