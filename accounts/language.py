"""A user's chosen language follows them to every browser."""

from collections.abc import Callable

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils import translation
from django.views.i18n import set_language

from accounts.models import User
from emission.language import LANGUAGES


def stored_language(get_response: Callable[[HttpRequest], HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        # Every other view loads the user anyway; the health check must answer without the database.
        if request.path != "/healthz" and request.user.is_authenticated and request.user.language:
            translation.activate(request.user.language)
            request.LANGUAGE_CODE = request.user.language
        return get_response(request)

    return middleware


@login_not_required
def switch(request: HttpRequest) -> HttpResponse:
    """The header's switch: a cookie for everybody, and the account of whoever is signed in."""
    language = request.POST.get("language")
    if request.user.is_authenticated and language in LANGUAGES:
        User.objects.filter(pk=request.user.pk).update(language=language)
    return set_language(request)


def note_language(request: HttpRequest, user: User) -> None:
    """At sign-in: a choice made as a visitor counts, and the browser's language serves for mail until there is one."""
    chosen = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME, "")
    if not user.language and chosen in LANGUAGES:
        user.language = chosen
    user.browser_language = translation.get_language_from_request(request)
    User.objects.filter(pk=user.pk).update(language=user.language, browser_language=user.browser_language)
