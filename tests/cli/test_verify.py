import json
import shutil
import subprocess
import sys

import pytest

from emission.cli.main import main
from tests.helpers import ROOT


def test_all_four_models_pass_and_known_differences_are_shown(capsys):
    assert main(["verify"]) == 0
    printed = capsys.readouterr().out
    for text in (
        "SEMIBEL: published",
        "CNOSSOS-EU",
        "sonROAD18: published",
        "sonRAIL: independent",
        "does not follow from the equations",
    ):
        assert text in printed


def test_the_page_and_the_api_show_what_the_command_does(visitor, as_owner, capsys):
    main(["verify", "--json"])
    rows = json.loads(capsys.readouterr().out)
    assert as_owner.call("GET", "verification/").json() == rows
    assert visitor.get("/verification/").text.count('<th scope="row">') == len(rows)


@pytest.mark.parametrize(
    ("table", "printed", "altered"),
    [
        ("sonrail/data/vehicle_transfer.csv", "1000,93.6,", "1000,93.7,"),
        ("sonroad/data/rolling_a.csv", "50,83.9,", "50,84.9,"),
    ],
)
def test_an_altered_coefficient_makes_it_fail(tmp_path, table, printed, altered):
    shutil.copytree(ROOT / "emission", tmp_path / "emission")
    path = tmp_path / "emission" / "engine" / table
    path.write_text(path.read_text(encoding="utf-8").replace(f"\n{printed}", f"\n{altered}"), encoding="utf-8")
    run = subprocess.run(
        [sys.executable, "-m", "emission.cli", "verify"], cwd=tmp_path, capture_output=True, encoding="utf-8"
    )
    assert (run.returncode, run.stderr) == (1, "")
    assert "FAILED" in run.stdout
