import json

import pytest

from emission.cli.main import main
from emission.engine.cnossos import published
from emission.engine.cnossos.examples import MAIN_LINE
from emission.engine.sonrail.examples import MANUAL_SECTION


@pytest.fixture
def command(tmp_path, capsys):
    def run(data, *options):
        (tmp_path / "line.json").write_text(json.dumps(data))
        code, printed = main(["cnossos", str(tmp_path / "line.json"), *options]), capsys.readouterr()
        return code, json.loads(printed.out) if code == 0 else printed.err

    return run


@pytest.mark.parametrize("case", published.cases(), ids=lambda case: case["id"])
def test_shorthand_prints_the_reference_modules_levels(command, case):
    code, result = command(case["input"])
    assert code == 0
    assert "2021" in result["edition_notice"]["message"]
    for source, levels in case["expected"].items():
        assert result[source] == (levels and {key: pytest.approx(value, abs=0.01) for key, value in levels.items()})
        assert (source in result["silent"]) == (levels is None)


def test_full_input_needs_its_edition(command):
    assert command(MAIN_LINE)[1]["track_descriptor"] == "BMMNNN"
    assert command(MAIN_LINE | {"edition": None}) == (2, "sonrail: edition: A value is missing; fill it in.\n")


def test_a_row_cannot_both_run_and_idle(command):
    data = published.cases()[0]["input"]
    data["traffic"][0]["idling_hours"] = 1
    code, errors = command(data)
    assert code == 2
    assert "traffic.0.speed_kmh" in errors


def test_proposal_from_a_section_can_be_calculated(command):
    _, result = command(MANUAL_SECTION, "--from-section")
    assert len(result["comparison"]["day"]["cnossos"]["third_octave_dba"]) == 20
    assert command(result["input"])[0] == 0
