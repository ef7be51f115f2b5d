"""Whatever is sent, the answer is a refusal and never a fault of the server."""

import pytest
from django.urls import reverse

from accounts import inputs, passwords
from accounts.urls import api_urlpatterns
from tests.accounts.helpers import APPLICANT, NEW_PASSWORD

ODD = [
    None,
    "",
    "\x00",
    "\ud800",
    "x" * 5000,
    "İ" * 200 + "@example.org",
    "a@\u2028.ch",
    "%s{0}",
    1e308,
    -1,
    True,
    [],
    {},
]
SOUND = {
    **APPLICANT,
    **dict.fromkeys(("username", "token_name", "token"), "chief"),
    "password": "chief's password",
    "new_password": NEW_PASSWORD,
    "language": "de",
    "user": 1,
}


@pytest.fixture(autouse=True)
def _no_limits(monkeypatch):
    monkeypatch.setattr("accounts.limits.Limit.allows", lambda *_: True)


@pytest.mark.parametrize(
    ("method", "path", "record"),
    [
        ("POST", "account/sign-in/", inputs.SIGN_IN_FOR_TOKEN),
        ("POST", "access-requests/", inputs.ACCESS_REQUEST),
        ("POST", "account/password/forgotten/", inputs.FORGOTTEN_PASSWORD),
        ("POST", "account/password/set/", inputs.PASSWORD_BY_LINK),
        ("POST", "account/email/", inputs.EMAIL_CHANGE),
        ("POST", "account/email/confirm/", inputs.EMAIL_CONFIRMATION),
        ("POST", "account/tokens/", inputs.NEW_TOKEN),
        ("POST", "account/delete/", inputs.DELETION),
        ("PATCH", "account/", inputs.PROFILE),
    ],
)
def test_odd_values_in_the_api(as_administrator, method, path, record):
    sound = {key: SOUND[key] for key in record.fields}
    for key in sound:
        for value in ODD:
            response = as_administrator.call(method, path, {**sound, key: value})
            assert response.status_code < 300 or (response.status_code < 500 and response.json()["errors"])
        assert as_administrator.call(method, path, {**sound, key: "\x00"}).status_code == 400


def test_odd_bodies_and_ids_in_the_api(as_administrator):
    for pattern in api_urlpatterns:
        path = reverse(f"api:{pattern.name}", args=[10**30] * len(pattern.pattern.converters))
        for method in ("POST", "PATCH", "DELETE"):
            for body in ("null", "[]", "{", '{"is_active": false}'):
                assert as_administrator.generic(method, path, body, "application/json").status_code in (400, 404, 405)


@pytest.mark.parametrize(
    "value", ["", "\x00", "²", "9" * 5000, "\r\n/x"], ids=["empty", "nul", "power", "long", "break"]
)
def test_odd_values_in_forms(as_administrator, administrator, owner, value):
    data = dict.fromkeys([*SOUND, "repeated_password", "id", "next"], value)
    for page in ("login/", "request/", "password/forgotten/", "delete/", "language/", "email/x/"):
        assert as_administrator.post(f"/accounts/{page}", data).status_code < 500
    assert as_administrator.post(passwords.password_link(owner), data).status_code < 500
    for action in ("profile", "email", "password", "token", "revoke", "approve", "link", value):
        for page in ("/accounts/", "/accounts/administration/"):
            assert as_administrator.post(page, {**data, "action": action}).status_code < 500


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer a b", "Bearer ä\x00", "Basic YTpi"])
def test_odd_authorization_is_a_401(visitor, header):
    response = visitor.call("GET", "account/", HTTP_AUTHORIZATION=header)
    assert (response.status_code, response.json()["errors"][0]["code"]) == (401, "not_authenticated")
