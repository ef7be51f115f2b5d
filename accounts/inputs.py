"""What the account forms and the API accept. Both are checked here."""

from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from accounts.models import User
from emission.engine.fields import Choice, Flag, Number, Reading, Record, Text
from emission.engine.messages import UNPRINTABLE, Message, shown
from emission.language import LANGUAGES, N_

NOT_AN_ADDRESS = Message("not_an_address", N_("“{value}” is not a mail address; write it like name@example.ch."))
NOT_A_PASSWORD = Message("not_text", N_("A password is plain text of at most {maximum} characters; type it again."))
WEAK_PASSWORD = {
    "password_too_short": N_("This password is too short; use at least {minimum} characters."),
    "password_too_similar": N_("This password is too like your user name or mail address; choose another."),
    "password_too_common": N_("This password is among the most common ones; choose another."),
    "password_entirely_numeric": N_("This password has only digits; add letters."),
}


@dataclass(frozen=True, eq=False)
class Line(Text):
    """Text without line breaks, so that it cannot pose as a paragraph of ours in a mail."""

    def convert(self, value: Any, path: str, reading: Reading) -> str:
        return " ".join(super().convert(value, path, reading).split())


@dataclass(frozen=True, eq=False)
class MailAddress(Text):
    max_length: int = 254

    def convert(self, value: Any, path: str, reading: Reading) -> str:
        address = value.strip().lower() if isinstance(value, str) else ""
        if len(address) > self.max_length or not _is_address(address):
            reading.refuse(NOT_AN_ADDRESS, path, value=shown(value))
        return address


def _is_address(text: str) -> bool:
    try:
        validate_email(text)
    except ValidationError:
        return False
    return text.isprintable() and '"' not in text


@dataclass(frozen=True, eq=False)
class Password(Text):
    """Taken as typed, and never quoted in a message."""

    def convert(self, value: Any, path: str, reading: Reading) -> str:
        if not isinstance(value, str) or len(value) > self.max_length or UNPRINTABLE.search(value):
            reading.refuse(NOT_A_PASSWORD, path, maximum=self.max_length)
            return ""
        return value


def weaknesses(password: str, user: User) -> list[Message]:
    try:
        validate_password(password, user)
    except ValidationError as error:
        codes = [str(problem.code) for problem in error.error_list]
        return [
            Message(code, WEAK_PASSWORD[code]).at("new_password", minimum=settings.PASSWORD_MIN_LENGTH)
            for code in codes
        ]
    return []


_LANGUAGE = Choice(LANGUAGES, default=None)
_CREDENTIALS = {"username": Line(254), "password": Password()}

SIGN_IN = Record(_CREDENTIALS)
SIGN_IN_FOR_TOKEN = Record({**_CREDENTIALS, "token_name": Line(100)})
ACCESS_REQUEST = Record(
    {
        "name": Line(150),
        "email": MailAddress(),
        "organisation": Line(150, default=""),
        "purpose": Line(1000, default=""),
        "language": _LANGUAGE,
    }
)
FORGOTTEN_PASSWORD = Record({"email": MailAddress()})
PASSWORD_BY_LINK = Record({"user": Number(1, 2**53, whole=True), "token": Line(100), "new_password": Password()})
PASSWORD_CHANGE = Record({"password": Password(), "new_password": Password()})
PROFILE = Record({"name": Line(150, default=""), "organisation": Line(150, default=""), "language": _LANGUAGE})
EMAIL_CHANGE = Record({"email": MailAddress(), "password": Password()})
EMAIL_CONFIRMATION = Record({"token": Line(100)})
NEW_TOKEN = Record({"name": Line(100)})
DELETION = Record({"password": Password()})
RIGHTS = Record({"is_active": Flag(default=None), "is_administrator": Flag(default=None)})
