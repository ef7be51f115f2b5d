"""Each expected value is that of the same change, written out by hand as a section input."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emission.engine import sonrail
from emission.engine.sonrail.headroom import HEADROOM, section_headroom
from emission.engine.sonrail.measures import MEASURES, section_measures
from tests.engine.sonrail.helpers import codes, section, sections, train


def line(wagon="open_wagon_ci", flats=10, day=(140, 100), night=(140, 100), **track):
    wagons = {"series": wagon, "count": 20, "flats_percent": flats}
    trains = [
        train(*rows, speed_kmh=by_day, speed_night_kmh=at_night)
        for rows, by_day, at_night in zip((["Re460", "EW_IV"], ["Re620", wagons]), day, night, strict=True)
    ]
    return section(*trains, **{"rail_roughness": "bad", **track})


def measures(data, catalogue=None, **options):
    catalogue = catalogue or sonrail.Catalogue()
    return section_measures(MEASURES.parse({"section": data, **options}, catalogue), catalogue)


def change(before, after):
    return [
        sonrail.section(after)[period]["lre"] - sonrail.section(before)[period]["lre"] for period in ("day", "night")
    ]


def changes(outcome):
    return [outcome["day"]["change"], outcome["night"]["change"]]


def left_out(result):
    return {each["id"]: each["reason"].code for each in result["left_out"]}


def test_each_gain_equals_the_change_by_hand_and_the_best_comes_first():
    by_hand = {
        "rail_roughness:smooth": line(rail_roughness="smooth"),
        "rail_roughness:average": line(rail_roughness="average"),
        "track:monoUIC60_SSD": line(track="monoUIC60_SSD"),
        "track:monoUIC60_SSA": line(track="monoUIC60_SSA"),
        "composite_blocks": line(wagon="open_wagon_k"),
        "no_flats": line(flats=0),
        "speed_limit": line(day=(110, 100), night=(110, 100)),
        "night_speed_limit": line(night=(80, 80)),
    }
    result = measures(line(), speed_limit_kmh=110, night_speed_limit_kmh=80)["measures"]
    assert {each["id"]: changes(each) for each in result} == {
        name: pytest.approx(change(line(), data), abs=1e-9) for name, data in by_hand.items()
    }
    totals = [sum(changes(each)) for each in result]
    assert totals == sorted(totals)


@pytest.mark.parametrize("limits", [["speed_limit", "night_speed_limit"], ["night_speed_limit", "speed_limit"]])
def test_a_combination_is_calculated_not_added_up(limits):
    selected = ["composite_blocks", "rail_roughness:smooth", *limits]
    result = measures(line(), selected=selected, speed_limit_kmh=120, night_speed_limit_kmh=90)
    by_hand = line(wagon="open_wagon_k", rail_roughness="smooth", day=(120, 100), night=(90, 90))
    assert changes(result["combination"]) == pytest.approx(change(line(), by_hand))
    assert change(by_hand, result["combination"]["section"]) == pytest.approx([0, 0])
    added = sum(each["day"]["change"] for each in result["measures"] if each["id"] in selected)
    assert abs(added - result["combination"]["day"]["change"]) > 0.5


def test_what_does_not_apply_is_left_out_with_its_reason():
    quiet = line(wagon="f02", flats=0, rail_roughness="smooth", track="monoUIC60_SSA")
    result = measures(quiet, speed_limit_kmh=40, night_speed_limit_kmh=160, selected=["speed_limit"])
    assert left_out(result) == {
        "rail_roughness:smooth": "already_there",
        "rail_roughness:average": "no_gain",
        "track:monoUIC60_SSD": "no_gain",
        "track:monoUIC60_SSA": "already_there",
        "composite_blocks": "no_counterpart",
        "no_flats": "no_flats",
        "speed_limit": "out_of_range",
        "night_speed_limit": "none_faster",
    }
    assert (result["measures"], result["combination"]) == ([], None)
    assert set(left_out(measures(section())).values()) == {"no_traffic"}


def test_on_a_bridge_speed_and_roughness_are_no_advice():
    result = measures(line(bridge="Steel P (b)"))
    assert codes(result["warnings"]) == ["on_bridge"]
    assert left_out(result) == dict.fromkeys(
        ["rail_roughness:smooth", "rail_roughness:average", "speed_limit", "night_speed_limit"], "on_bridge"
    )
    wheels = [each for each in result["measures"] if each["id"] in ("composite_blocks", "no_flats")]
    assert [codes(each["notes"]) for each in wheels] == [["on_bridge"]] * 2


def test_an_own_track_is_a_measure_unless_it_cannot_carry_the_switch():
    data = {"switch_impact": "none", "transfer_db": [70] * 20}
    catalogue = sonrail.Catalogue([sonrail.own_entry(sonrail.TRACK, "Quiet", data)])
    assert "track:own-Quiet" in [each["id"] for each in measures(line(), catalogue)["measures"]]
    assert left_out(measures(line(switch=True), catalogue))["track:own-Quiet"] == "switch_not_covered"


@pytest.mark.parametrize("selected", [["track:monoUIC60_SSD", "track:monoUIC60_SSA"], ["no_flats", "a wall"]])
def test_rival_or_unknown_measures_are_refused(selected):
    with pytest.raises(sonrail.InputError, match=r"selected\.1"):
        measures(line(), selected=selected)


def headroom(data, extra):
    return section_headroom(HEADROOM.parse({"section": data, "train": extra}), sonrail.Catalogue())


@given(sections, st.floats(0.01, 12))
def test_so_many_more_trains_fit_and_one_more_does_not(data, margin_db):
    data, extra = data | {"switch": False}, {"train": "long_distance_freight", "speed_kmh": 90}
    limit_db = min(sonrail.section(data)["night"]["lre"] + margin_db, 120)
    night = headroom(data | {"lre_max_night": limit_db}, extra)["night"]

    def lre_db(more):
        added = extra | {"trains_day": 0, "trains_night": more}
        return sonrail.section(data | {"trains": [*data["trains"], added]})["night"]["lre"]

    assert lre_db(night["more_trains"]) == pytest.approx(night["lre"])
    assert night["lre"] <= limit_db or (night["more_trains"] == 0 and night["margin"] < 0)
    assert night["more_trains"] == 100_000 or lre_db(night["more_trains"] + 1) > limit_db


def test_k1_takes_half_of_the_headroom():
    """Between 7.9 and 79 trains, 6.03 dB allows twice the trains, not four times."""
    data = section(train("EW_IV", trains_day=20))
    limit_db = sonrail.section(data)["day"]["lre"] + 6.03
    extra = {"vehicles": data["trains"][0]["vehicles"], "speed_kmh": 100}
    result = headroom(data | {"lre_max_day": limit_db}, extra)
    assert result["day"]["more_trains"] == 20
    assert np.isnan(result["night"]["more_trains"])
    assert np.isnan(headroom(data | {"lre_max_day": 120, "switch": True}, extra)["day"]["more_trains"])
