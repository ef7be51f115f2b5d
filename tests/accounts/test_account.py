"""One's own account: language, address, tokens, data and deletion."""

import io
import json
import zipfile
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.sessions.models import Session
from django.core.management import call_command
from django.utils import timezone

from accounts import export, sweep
from accounts.models import ApiToken, RateCount, User
from accounts.signals import collect_user_data
from emission.catalogue.models import Template
from tests.accounts.helpers import is_signed_in, problems, sign_in
from tests.helpers import ApiClient, signed_in

PASSWORD = {"password": "owner's password"}


def language(client, browser="it", path="/accounts/", **more):
    return client.get(path, HTTP_ACCEPT_LANGUAGE=browser, **more)["Content-Language"]


def new_token(client):
    return client.call("POST", "account/tokens/", {"name": "script"}).json()


def test_browser_decides_until_the_user_chooses(as_owner, owner):
    assert language(as_owner) == "it"
    as_owner.post("/accounts/language/", {"language": "fr"})
    assert language(signed_in(owner)) == language(signed_in(owner), path="/api/v1/account/") == "fr"
    as_owner.post("/accounts/", {"action": "profile", "language": ""})
    assert language(as_owner) == "it"


def test_visitors_choice_is_kept_at_sign_in_but_replaces_none(visitor, owner):
    for chosen in ("de", "fr"):
        visitor.post("/accounts/language/", {"language": chosen})
        assert language(visitor, path="/accounts/login/") == chosen
        sign_in(visitor)
        assert language(visitor) == "de"
        visitor.post("/accounts/logout/")


def test_mail_follows_the_browser_until_the_user_chooses(visitor, owner):
    sign_in(visitor, HTTP_ACCEPT_LANGUAGE="de-CH")
    owner.refresh_from_db()
    assert (owner.language, owner.mail_language) == ("", "de")


def test_script_gets_the_language_it_asks_for_or_else_the_stored_one(as_owner, visitor):
    as_owner.call("PATCH", "account/", {"language": "de"})
    token = {"HTTP_AUTHORIZATION": f"Bearer {new_token(as_owner)['token']}"}
    assert language(visitor, "fr", "/api/v1/account/", **token) == "fr"
    assert visitor.call("GET", "account/", **token)["Content-Language"] == "de"


def test_update_changes_only_the_given_fields(as_owner):
    as_owner.call("PATCH", "account/", {"name": "Olga", "language": "it"})
    account = as_owner.call("PATCH", "account/", {"organisation": "Büro"}).json()
    assert (account["name"], account["organisation"], account["language"]) == ("Olga", "Büro", "it")


def test_new_address_counts_once_confirmed(as_owner, as_outsider, owner, post):
    account = as_owner.call("POST", "account/email/", {"email": "New@example.org", **PASSWORD}).json()
    assert (account["email"], account["pending_email"]) == ("owner@example.org", "new@example.org")
    link = post.link("new@example.org")
    assert as_outsider.post(link).status_code == 404
    assert as_owner.post(link).status_code == 302
    assert User.objects.get(pk=owner.pk).email == "new@example.org"
    assert "new@example.org" in post.to("owner@example.org")[0].body
    assert as_owner.post(link).status_code == 404


def test_link_confirms_only_the_address_it_went_to(as_owner, post):
    for email in ("mine@example.org", "theirs@example.org"):
        as_owner.call("POST", "account/email/", {"email": email, **PASSWORD})
    token = post.link("mine@example.org").split("/")[-2]
    assert problems(as_owner.call("POST", "account/email/confirm/", {"token": token})) == [("", "dead_link")]


def test_only_the_reader_of_its_mail_learns_that_an_address_is_taken(as_owner, outsider, post):
    assert as_owner.call("POST", "account/email/", {"email": outsider.email, **PASSWORD}).status_code == 200
    token = post.link(outsider.email).split("/")[-2]
    assert as_owner.call("POST", "account/email/confirm/", {"token": token}).status_code == 409


def test_administrator_confirms_an_address_where_no_mail_arrives(as_owner, owner, as_administrator, broken_mail):
    as_owner.call("POST", "account/email/", {"email": "new@example.org", **PASSWORD})
    path = f"account/users/{owner.pk}/confirm-email/"
    assert as_administrator.call("POST", path).json()["email"] == "new@example.org"
    assert as_administrator.call("POST", path).status_code == 409


def test_first_administrator_is_made_once_and_reminded_of_an_address(visitor):
    output = io.StringIO()
    for _ in range(2):
        call_command("create_first_administrator", stdout=output)
    [_, password] = output.getvalue().strip().split("Password: ")
    sign_in(visitor, "admin", password)
    assert "Add your mail address" in visitor.get("/accounts/administration/").text
    visitor.post("/accounts/", {"action": "email", "email": "admin@example.org", "password": password})
    assert "Add your mail address" not in visitor.get("/").text


@pytest.mark.parametrize("scheme", ["Bearer", "Token", "bearer"])
def test_token_works_until_revoked(as_owner, as_outsider, scheme):
    token = new_token(as_owner)
    script = ApiClient(enforce_csrf_checks=True, HTTP_AUTHORIZATION=f"{scheme} {token['token']}")
    assert script.call("PATCH", "account/", {}).json()["username"] == "owner"
    assert as_outsider.call("DELETE", f"account/tokens/{token['id']}/").status_code == 404
    assert as_outsider.post("/accounts/", {"action": "revoke", "id": token["id"]}).status_code == 404
    assert as_owner.call("DELETE", f"account/tokens/{token['id']}/").status_code == 204
    refused = script.call("GET", "account/")
    assert (refused.status_code, refused["WWW-Authenticate"]) == (401, "Bearer")


def test_token_is_shown_once_and_stored_hashed(as_owner):
    page = as_owner.post("/accounts/", {"action": "token", "name": "script"})
    secret = page.context["secret"]
    assert secret in page.text and "no-store" in page["Cache-Control"]
    stored = [list(ApiToken.objects.values()), dict(as_owner.session)]
    assert secret not in f"{stored}{as_owner.get('/accounts/').text}{as_owner.call('GET', 'account/tokens/').text}"


def test_script_signs_in_for_a_token(visitor, owner):
    token = visitor.call("POST", "account/sign-in/", {"username": owner.email, "token_name": "CI", **PASSWORD}).json()
    assert not is_signed_in(visitor)
    assert visitor.call("GET", "account/", HTTP_AUTHORIZATION=f"Bearer {token['token']}").json()["last_sign_in"]


def test_number_of_tokens_is_limited(as_owner, monkeypatch):
    monkeypatch.setattr("accounts.profile.MAX_TOKENS", 1)
    assert "token" in new_token(as_owner)
    assert new_token(as_owner)["errors"][0]["code"] == "too_many"


def test_cookie_needs_the_csrf_token(as_owner):
    as_owner.handler.enforce_csrf_checks = True
    assert as_owner.call("POST", "account/tokens/", {"name": "script"}).status_code == 403


def test_signed_in_requests_are_cheap(as_owner, visitor, django_assert_num_queries):
    token = {"HTTP_AUTHORIZATION": f"Bearer {new_token(as_owner)['token']}"}
    visitor.call("GET", "account/", **token)
    assert ApiToken.objects.get().last_used == timezone.localdate()
    with django_assert_num_queries(1):  # the token with its user
        visitor.call("GET", "account/", **token)
    with django_assert_num_queries(2):  # the session and the user
        as_owner.call("GET", "account/")


def test_export_holds_every_part_under_a_safe_name(as_owner, owner):
    big = io.BytesIO(bytes(3_000_000))

    def parts(sender, user, **_):
        return [("t/a.txt", user.username.encode()), ("t/A.txt", big), ("../c:\\x?.txt", b"")]

    new_token(as_owner)
    collect_user_data.connect(parts)
    try:
        response = as_owner.call("GET", "account/export/")
    finally:
        collect_user_data.disconnect(parts)
    archive = zipfile.ZipFile(io.BytesIO(response.getvalue()))
    assert archive.read("t/a.txt") == b"owner"
    assert len(archive.read("t/A (2).txt")) == 3_000_000 and big.closed
    assert "_/c__x_.txt" in archive.namelist()
    text = archive.read("account.json").decode()
    assert json.loads(text)["api_tokens"][0]["name"] == "script"
    assert owner.password not in text and ApiToken.objects.get().digest not in text


def test_export_is_whole_or_fails(owner, monkeypatch):
    monkeypatch.setattr(collect_user_data, "send", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        export.archive(owner)


def test_deletion_needs_the_password_and_takes_all_data(as_owner, owner, outsider):
    new_token(as_owner)
    Template.objects.create(owner=owner, kind="track", short_name="a", display_name="a", data={})
    assert problems(as_owner.call("POST", "account/delete/", {"password": "x"})) == [("password", "wrong_password")]
    assert as_owner.call("POST", "account/delete/", PASSWORD).status_code == 204
    assert list(User.objects.all()) == [outsider]
    assert not (Template.objects.exists() or ApiToken.objects.exists() or Session.objects.exists())


def test_last_administrator_cannot_leave(as_administrator, owner):
    User.objects.filter(pk=owner.pk).update(is_staff=True, is_active=False)
    page = as_administrator.post("/accounts/delete/", {"password": "chief's password"})
    assert page.status_code == 409 and "only administrator" in page.text
    User.objects.update(is_active=True)
    assert as_administrator.post("/accounts/delete/", {"password": "chief's password"}).url == "/"


def test_sweep_deletes_only_what_has_expired(as_owner, visitor):
    sign_in(visitor, password="wrong")
    assert sweep.delete_expired() == 0
    past = timezone.now() - timedelta(hours=1)
    Session.objects.update(expire_date=past)
    RateCount.objects.update(expires=past)
    AccessAttempt.objects.update(attempt_time=past)
    assert sweep.delete_expired() == 3
