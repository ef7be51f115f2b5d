import pytest

from tests.compatibility import surface


@pytest.fixture(scope="module")
def now():
    return surface.current()


def test_nothing_promised_is_gone_and_nothing_is_newly_required(now):
    assert surface.broken(surface.promised(), now) == []


def test_the_snapshot_holds_all_that_is_public(now):
    assert sorted(now - surface.promised()) == [], (
        "if it is to be promised, run `python -m tests.compatibility.surface`"
    )


@pytest.mark.parametrize(
    "line",
    [
        "python emission.engine.sonrail.vehicles(axles)",
        "command list --spectra",
        "api POST section/ 200.day.lre",
        "name track: Oberbautyp",
    ],
)
def test_a_removal_is_noticed(now, line):
    assert surface.broken(now, now - {line}) == [line]


def test_a_new_demand_is_noticed(now):
    line = "api POST section/ in.trains[] needs name"
    assert surface.broken(now, now | {line}) == [line]
