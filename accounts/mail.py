"""Plain-text mail in the reader's language.

A template's first line is the subject and the rest the body. Nothing in it is HTML-escaped, and it gets ``site_url``.
"""

import logging
import re
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.template import Context, Engine
from django.urls import reverse
from django.utils import translation

from accounts.models import User

logger = logging.getLogger(__name__)

_sender = ThreadPoolExecutor(max_workers=1, thread_name_prefix="mail")


def link(route: str, *args: Any) -> str:
    """A page's full address. It comes from the settings, since a request's Host header is the sender's to choose."""
    return settings.SITE_URL + reverse(route, args=args)


def mail_user(user: User, template: str, **context: Any) -> bool:
    """Whether the mail server, or without one the data folder, took the mail. A failure is logged, never raised."""
    return mail_address(user.email, user.mail_language, template, user=user, **context)


def mail_address(address: str, language: str, template: str, /, **context: Any) -> bool:
    if not address:
        return False
    try:
        with translation.override(language):
            values = Context({"site_url": settings.SITE_URL, **context}, autoescape=False)
            text = Engine.get_default().get_template(template).render(values)
        subject, _, body = text.strip().partition("\n")
        body = re.sub(r"\n{3,}", "\n\n", body.strip()) + "\n"
        headers = {"Auto-Submitted": "auto-generated", "Content-Language": language}
        return bool(EmailMessage(" ".join(subject.split()), body, to=[address], headers=headers).send())
    except (OSError, ValueError) as error:  # the server is away or refuses, or the address cannot be encoded
        logger.error("The mail %s was not sent: %s", template, error)
    except Exception:
        logger.exception("The mail %s was not sent", template)
    return False


def mail_later(address: str, language: str, template: str, /, **context: Any) -> None:
    """Sends beside the request, whose duration then does not tell whether there was somebody to write to."""
    _sender.submit(mail_address, address, language, template, **context)


def flush() -> None:
    """Waits for what ``mail_later`` was given so far."""
    _sender.submit(lambda: None).result()
