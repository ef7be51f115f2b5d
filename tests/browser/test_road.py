"""Expected levels are the report's single car (46.5 dB(A), section 20.1), identities, or the page's own forecast."""

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browser.helpers import PHONE, copied_rows, number, overflow_px, press, serious_violations, settled

pytestmark = pytest.mark.browser


def enter(page, kind):
    page.get_by_role("radio", name=kind).click()


def test_the_detailed_entry_is_prefilled_from_the_quick_one(page):
    page.goto("/road/")
    level = number(page, "#leq_1m-day")
    page.get_by_label("Daily traffic (DTV)", exact=True).fill("16'000")
    assert number(page, "#leq_1m-day") == pytest.approx(level + 3.01, abs=0.1)
    quick = page.locator("#overview").inner_text()

    enter(page, "Detailed")
    expect(page.locator("#notices")).to_contain_text("The lanes count")
    assert page.locator("#overview").inner_text() == quick
    cars = page.get_by_role("group", name="3: cars").first
    expect(cars.get_by_label("Vehicles per hour by day")).to_have_value("403.06")  # 2.51915 % in table 11.1
    cars.get_by_label("Speed", exact=True).fill("140")
    expect(cars.locator(".field-error")).to_contain_text("20 to 130 km/h")
    expect(page.locator("#lr-day")).to_have_text("–")
    page.get_by_label("One speed for all filled rows").first.fill("40")
    expect(cars.get_by_label("Speed", exact=True)).to_have_value("40")
    settled(page)
    assert ["1", "3: cars", "403.06", "61.736", "40"] in copied_rows(page)

    enter(page, "Quick")
    press(page, "Cancel")
    expect(page.get_by_role("radio", name="Detailed")).to_be_checked()
    enter(page, "Quick")
    press(page, "Discard")
    expect(page.locator("#overview")).to_have_text(quick, use_inner_text=True)


def test_a_road_without_a_type_is_entered_from_nothing(page):
    page.goto("/road/")
    page.get_by_label("Road type", exact=True).select_option("")
    enter(page, "Detailed")
    expect(page.locator("#overview")).to_contain_text("No motor vehicle runs")
    cars = page.get_by_role("group", name="3: cars").first
    cars.get_by_label("Vehicles per hour by day").fill("1")
    expect(cars.locator(".field-error")).to_have_count(2)
    cars.get_by_label("Vehicles per hour by night").fill("0")
    cars.get_by_label("Speed", exact=True).fill("50")
    expect(page.locator("#leq_1m-day")).to_have_text("46.5")
    expect(page.locator("#lr-day")).to_have_text("41.5")


@pytest.mark.parametrize("entry", ["Quick", "Detailed"])
def test_applying_a_limit_or_a_surface_gives_the_forecast_level(page, entry):
    page.goto("/road/")
    enter(page, entry)
    expect(page.locator("#lanes .record")).to_have_count(2 if entry == "Detailed" else 0)
    for tab, name in (("Speed limit", "30 km/h"), ("Surface", "SDA4")):
        settled(page)
        page.get_by_role("tab", name=tab).click()
        row = page.get_by_role("row", name=name)
        forecast = row.locator("td").first.inner_text()
        press(page, f"Apply: {name}")
        expect(row).to_contain_text("as now")
        expect(page.locator("#leq_1m-day")).to_have_text(forecast)
    expect(page.locator("#notices")).to_contain_text("not standard values")


def test_a_surface_is_derived_saved_and_used(page, tmp_path):
    page.goto("/road/")
    reference = number(page, "#leq_1m-day")
    page.locator("#derive").click()
    with page.expect_download() as download:
        press(page, "Download the SPB workbook")
    path = tmp_path / "Dorfstrasse.xlsx"
    download.value.save_as(path)

    def upload(**cells):
        book = openpyxl.load_workbook(path)
        for cell, value in cells.items():
            book.worksheets[0][cell] = value
        book.save(path)
        with page.expect_file_chooser() as chooser:
            press(page, "Upload measurements…")
        chooser.value.set_files(path)

    upload(B3=500)
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text(
        "Sheet Pass-bys, cell B3 (Speed [km/h]): 500 km/h"
    )
    upload(B3=50, F2=30, F3=30, F4=30)
    expect(page.get_by_role("dialog")).to_contain_text("At 63 Hz the measurement gives no correction")
    expect(page.locator("dialog .legend")).to_contain_text("no solution")
    assert serious_violations(page) == []
    press(page, "Save as a template and use it")
    expect(page.locator("#site-fields option:checked")).to_have_text("Dorfstrasse · own")
    expect(page.locator("#notices")).to_contain_text("Dorfstrasse")

    page.get_by_role("tab", name="Surface").click()
    level = number(page, "#leq_1m-day")
    assert level < reference - 3
    assert float(page.get_by_role("row", name="SDA4").locator("td").first.inner_text()) == pytest.approx(level, abs=0.1)


def test_the_special_cases_follow_the_road_and_their_own_input(page):
    page.goto("/road/")
    for summary in page.locator("#cases summary").all():
        summary.click()
    maximum = page.locator("#case-vehicle strong").first
    expect(maximum).not_to_have_text("–")
    before = maximum.inner_text()
    page.locator("#site-fields select").select_option("concrete")
    expect(page.locator("#case-vehicle")).to_contain_text("not standard values")
    assert float(maximum.inner_text()) > float(before) + 2

    start, queue = page.locator("#case-start"), page.locator("#case-standstill")
    start.get_by_label("Category").select_option("8")
    expect(start.locator("strong").first).to_have_text("120.6")  # 121 m in table J.2
    for case in (start, queue, page.locator("#case-vehicle")):
        press(case, "Copy for Excel")
        assert "sonROAD18, 2018 report" in page.evaluate("navigator.clipboard.readText()")
    press(queue, "Add vehicle")
    queue.get_by_label("Count").last.fill("-1")
    expect(queue.locator(".field-error")).to_contain_text("outside the valid range")
    expect(queue.locator("strong").first).to_have_text("–")
    expect(page.locator("#lr-day")).not_to_have_text("–")


def test_the_page_is_accessible_and_fits_a_phone(new_page, owner):
    page = new_page(owner, locale="de-CH", viewport=PHONE)
    page.goto("/road/")
    enter(page, "Detailliert")
    expect(page.locator("#lanes .record")).to_have_count(2)
    for summary in page.locator("details.more > summary").all():
        summary.click()
    for tab in page.get_by_role("tab").all():
        tab.click()
        settled(page)
        assert overflow_px(page) == 0
    assert serious_violations(page) == []


def test_a_daily_traffic_that_may_be_thousands_gets_no_level(page):
    page.goto("/road/")
    page.locator("[name=dtv]").fill("12.500")
    expect(page.locator("#quick-fields .field-error")).to_contain_text("may mean 12.5 or 12500")
    expect(page.locator("#lr-day")).to_have_text("–")
