import re
import zipfile

import pytest
from playwright.sync_api import expect

from accounts.models import AccessRequest, User
from tests.browser.helpers import PHONE, overflow_px, press, violations

pytestmark = pytest.mark.browser


@pytest.fixture
def admin(django_user_model, transactional_db):
    return django_user_model.objects.create_superuser("admin", "", "admin's password")


def test_request_approval_password_and_sign_in(new_page, admin, settings):
    settings.LOGIN_REDIRECT_URL = "/accounts/"
    applicant = new_page()
    applicant.goto("/accounts/login/")
    applicant.get_by_role("link", name="Request access").click()
    applicant.get_by_label("Full name").fill("New <b>Applicant")
    applicant.get_by_label("Mail address").fill("applicant@example.org")
    press(applicant, "Send the request")
    expect(applicant.get_by_text("Thank you.")).to_be_visible()

    desk = new_page(admin)
    desk.goto("/accounts/administration/")
    expect(desk.get_by_text("New <b>Applicant")).to_be_visible()
    press(desk, "Approve")
    press(desk, "Copy")
    applicant.goto(desk.evaluate("navigator.clipboard.readText()"))
    applicant.get_by_label("New password", exact=True).fill("a rail and a wheel")
    applicant.get_by_label("New password again").fill("a rail and a wheel")
    press(applicant, "Set the password and sign in")
    expect(applicant.get_by_text("Your password is set")).to_be_visible()

    applicant.locator("summary", has_text="applicant").click()
    press(applicant, "Sign out")
    applicant.goto("/accounts/")
    applicant.get_by_label("User name or mail address").fill("applicant@example.org")
    applicant.get_by_label("Password").fill("a rail and a wheel")
    press(applicant, "Sign in")
    expect(applicant.get_by_role("heading", name="Your account")).to_be_visible()

    desk.locator("summary", has_text="Actions").click()
    press(desk, "Deactivate")
    press(desk.get_by_role("dialog"), "Deactivate")
    expect(desk.get_by_text("Deactivated")).to_be_visible()
    applicant.reload()
    expect(applicant).to_have_url(re.compile("/accounts/login/"))


def test_token_password_download_and_deletion(page, owner):
    page.goto("/accounts/")
    page.get_by_label("Name of a new token").fill("script")
    page.keyboard.press("Enter")
    expect(page.get_by_label("New token", exact=True)).to_be_focused()
    page.wait_for_load_state()
    page.reload()
    expect(page.locator("#secret")).to_have_count(0)
    assert owner.api_tokens.count() == 1
    press(page, "Revoke")
    press(page.get_by_role("dialog"), "Revoke")
    expect(page.get_by_text("The token is revoked.")).to_be_visible()

    page.locator("#password_password").fill("owner's password")
    page.get_by_label("New password", exact=True).fill("a rail and a wheel")
    page.get_by_label("New password again").fill("a rail and a wheel")
    press(page, "Change the password")
    expect(page.get_by_text("Your password is changed")).to_be_visible()

    with page.expect_download() as download:
        page.get_by_role("link", name="Download all your data").click()
    assert "account.json" in zipfile.ZipFile(download.value.path()).namelist()

    page.get_by_role("link", name="Delete your account").click()
    page.get_by_label("Current password").fill("a rail and a wheel")
    press(page, "Delete the account for good")
    expect(page.get_by_text("Your account and its data are deleted.")).to_be_visible()
    assert not User.objects.exists()


def test_language_follows_the_user_to_another_browser(page, new_page, owner):
    page.goto("/accounts/")
    page.get_by_label("Language: EN").click()
    press(page, "Deutsch")
    expect(page.get_by_role("heading", name="Ihr Konto")).to_be_visible()
    other = new_page(owner, locale="fr-CH")
    other.goto("/accounts/")
    expect(other.get_by_role("heading", name="Ihr Konto")).to_be_visible()


@pytest.mark.parametrize("language", ["de", "fr"])
def test_reminder_moves_nothing(new_page, admin, language):
    page = new_page(admin, locale=language)

    def tops():
        page.goto("/")
        found = []
        for width in (1440, 1201, 1000, 375):
            page.set_viewport_size({"width": width, "height": 800})
            found.append(page.locator("main").bounding_box()["y"])
        return found

    reminded = tops()
    expect(page.locator(".reminding")).to_have_count(1)
    User.objects.update(email="admin@example.org")
    assert tops() == reminded


def test_pages_are_accessible_and_fit_a_phone(new_page, admin, owner):
    AccessRequest.objects.create(name="New Applicant", email=f"{'applicant' * 7}@example.org", language="de")
    admin.api_tokens.create(name="script", digest="0", ending="abcd")
    page = new_page(admin, locale="de-CH", viewport=PHONE)
    for path in ("", "administration/", "login/", "request/", "password/forgotten/", "delete/"):
        page.goto(f"/accounts/{path}")
        assert overflow_px(page) <= 0, path
        assert violations(page) == [], path
