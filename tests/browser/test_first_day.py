"""A new user's way from the request for access to a workbook that gives the same levels again."""

import re

import pytest
from django.core import mail as django_mail
from playwright.sync_api import expect

from accounts import mail
from emission.engine import sonrail
from emission.engine.sonrail.examples import MANUAL_SECTION
from tests.browser.helpers import menu, press, save_as
from tests.catalogue.helpers import renamed

pytestmark = pytest.mark.browser


def test_request_approval_password_own_roughness_and_workbook(new_page, django_user_model, settings, tmp_path):
    settings.MAIL_IS_SENT = True
    admin = django_user_model.objects.create_superuser("admin", "admin@example.org", "admin's password")
    page = new_page()
    page.goto("/accounts/request/")
    page.get_by_label("Full name").fill("Applicant")
    page.get_by_label("Mail address").fill("applicant@example.org")
    press(page, "Send the request")
    expect(page.get_by_text("Thank you.")).to_be_visible()

    desk = new_page(admin)
    desk.goto("/accounts/administration/")
    press(desk, "Approve")
    expect(desk.get_by_role("button", name="Approve")).to_have_count(0)
    mail.flush()
    page.goto(re.search(r"http\S+/password/\d+/\S+", django_mail.outbox[-1].body)[0])
    for label in ("New password", "New password again"):
        page.get_by_label(label, exact=True).fill("a rail and a wheel")
    press(page, "Set the password and sign in")

    page.get_by_role("link", name="Manage").click()
    page.locator("#entries").get_by_text("Rough rail").click()
    expect(page.locator("#entry-title")).to_have_text("Rough rail")
    with page.expect_download() as download:
        press(page, "Download")
    (tmp_path / "rail.xlsx").write_bytes(renamed(download.value.path().read_bytes(), "Measured"))
    with page.expect_file_chooser() as chooser:
        press(page, "Upload")
    chooser.value.set_files(tmp_path / "rail.xlsx")
    expect(page.locator("#entry-title")).to_have_text("Measured")

    level = f"{sonrail.section(MANUAL_SECTION | {'rail_roughness': 'bad'})['day']['leq']:.1f}"
    page.get_by_role("link", name="Section", exact=True).click()
    page.get_by_label("Rail roughness", exact=True).select_option(label="Measured · own")
    expect(page.locator("#leq-day")).to_have_text(level)
    save_as(page, "Today")
    with page.expect_download() as download:
        menu(page, "download")
    assert download.value.suggested_filename == "Today.xlsx"
    download.value.save_as(tmp_path / "Returned.xlsx")

    menu(page, "reset")
    expect(page.locator("#leq-day")).to_have_text("55.5")
    with page.expect_file_chooser() as chooser:
        menu(page, "upload")
    chooser.value.set_files(tmp_path / "Returned.xlsx")
    expect(page.get_by_role("dialog")).to_contain_text("Measured")
    press(page.get_by_role("dialog"), "Close")
    expect(page.locator("#saved-list option:checked")).to_have_text("Returned")
    expect(page.locator("#leq-day")).to_have_text(level)
