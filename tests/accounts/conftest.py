import re

import pytest
from django.core import mail as django_mail

from accounts import mail
from tests.helpers import signed_in


class Post:
    """The mail of a test, including what is sent beside a request."""

    def to(self, address):
        mail.flush()
        return [message for message in django_mail.outbox if message.to == [address]]

    def link(self, address):
        return re.search(r"^https?://\S+$", self.to(address)[-1].body, re.MULTILINE)[0]


@pytest.fixture(autouse=True)
def post(settings):
    settings.MAIL_IS_SENT = True
    yield Post()
    mail.flush()


@pytest.fixture
def broken_mail(monkeypatch):
    def refuse(self, messages):
        raise ConnectionRefusedError

    monkeypatch.setattr("django.core.mail.backends.locmem.EmailBackend.send_messages", refuse)
    yield
    mail.flush()


@pytest.fixture
def administrator(django_user_model):
    return django_user_model.objects.create_user("chief", "chief@example.org", "chief's password", is_staff=True)


@pytest.fixture
def as_administrator(administrator):
    return signed_in(administrator)
