import json
import re
from pathlib import Path

import pytest

from emission.cli.main import main
from emission.engine.semibel.published import tasks

DOCS = (Path(__file__).parents[2] / "docs" / "models" / "semibel.md").read_text(encoding="utf-8")


@pytest.fixture
def run(tmp_path, capsys):
    def run(data):
        path = tmp_path / "scene.json"
        path.write_text(json.dumps(data), encoding="utf-8")
        return main(["semibel", str(path)]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("task", tasks(), ids=lambda task: str(task["task"]))
def test_a_task_prints_its_published_levels(run, task):
    code, out, _ = run(task | {"notes": ["A remark."]})
    printed = json.loads(out, parse_constant=pytest.fail)["receivers"]
    expected = {each["id"]: pytest.approx(each["published"]["total_db"], abs=0.1) for each in task["receivers"]}
    assert (code, {each["id"]: each["total_db"] for each in printed}) == (0, expected)


@pytest.mark.parametrize("data", [[], None, {}, {"tracks": 3}, {"tracks": [{"rail_top": [[0, 0, 0]]}]}])
def test_unusable_input_exits_with_2_and_a_message(run, data):
    code, out, error = run(data)
    assert (code, out) == (2, "")
    assert error.startswith("sonrail: ")


def test_the_three_inputs_in_the_docs_run(run):
    results = [run(json.loads(block)) for block in re.findall(r"```json\n(.*?)```", DOCS, re.DOTALL)]
    assert [code for code, _, _ in results] == [0, 0, 0]
    cross_section, full, shorthand = (json.loads(out) for _, out, _ in results)
    assert "outline" in cross_section
    assert full["receivers"][0]["night"]["verdict"]
    assert shorthand["receivers"][0]["total_db"] > 0


def test_the_python_example_in_the_docs_prints_what_it_says(capsys):
    [block] = re.findall(r"```python\n(.*?)```", DOCS, re.DOTALL)
    exec(block, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", block)
