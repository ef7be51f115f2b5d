"""The pages that belong to no app: start, health and errors."""

import logging

from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe

from emission.engine.messages import Message
from emission.language import N_
from emission.site.language import current_language

logger = logging.getLogger(__name__)

BAD_REQUEST = Message("bad_request", N_("The request could not be read. Go back, reload the page and try again."))
FORBIDDEN = Message("forbidden", N_("Your account may not do this."))
EXPIRED_FORM = Message("csrf", N_("The form has expired. Go back, reload the page and try again."))
NOT_FOUND = Message("not_found", N_("There is nothing at this address, or it belongs to another account."))
OUR_FAULT = Message("server_error", N_("We are sorry: this is a fault of ours. The server's log has the details."))


@login_not_required
@require_safe
def start(request: HttpRequest) -> HttpResponse:
    return render(request, "site/start.html")


@login_not_required
@require_safe
def help_page(request: HttpRequest) -> HttpResponse:
    return render(request, "site/help.html")


@login_not_required
@require_safe
def healthz(request: HttpRequest) -> HttpResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except DatabaseError as error:
        logger.error("The database does not answer: %s", error)
        return JsonResponse({"status": "no database"}, status=503)
    return JsonResponse({"status": "ok"})


def refusal(request: HttpRequest, problem: Message, status: int) -> HttpResponse:
    """An error as JSON for the API and as a page for the rest."""
    if request.path.startswith("/api/"):
        return JsonResponse({"errors": [problem.as_dict(current_language())]}, status=status)
    context = {"status": status, "problems": [problem]}
    if status >= 500 or not hasattr(request, "user"):  # the database or the session may be what failed
        return HttpResponse(render_to_string("site/error.html", context), status=status)
    return render(request, "site/error.html", context, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, BAD_REQUEST, 400)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, FORBIDDEN, 403)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return refusal(request, EXPIRED_FORM, 403)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, NOT_FOUND, 404)


def server_error(request: HttpRequest) -> HttpResponse:
    return refusal(request, OUR_FAULT, 500)
