"""The error responses: a page that says what is wrong, plain text for htmx, or the API's error shape."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string


def error_response(request: HttpRequest, status: int, title: str, message: str) -> HttpResponse:
    """Return an error response in the form that suits the request."""
    if request.path_info.startswith("/api/"):
        return JsonResponse({"errors": [{"path": "", "message": message}]}, status=status)
    if "HX-Request" in request.headers:
        return HttpResponse(message, status=status, content_type="text/plain; charset=utf-8")
    # With no request the layout makes no query. That matters, since the database may be what failed.
    signed_in = status < 500 and hasattr(request, "user") and request.user.is_authenticated
    context = {"title": title, "message": message, "layout": "base.html" if signed_in else "plain.html"}
    return HttpResponse(render_to_string("lab/error.html", context, request if signed_in else None), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = "The request was malformed, too large, or for a host name that is not in LABCAL_URL or LABCAL_HOSTS."
    return error_response(request, 400, "Bad request", message)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return error_response(request, 403, "Not for your role", str(exception) or "You may not do this.")


def not_found(request: HttpRequest, exception: Exception | None = None, **_: Any) -> HttpResponse:
    return error_response(request, 404, "Not found", "There is nothing at this address.")


def server_error(request: HttpRequest) -> HttpResponse:
    message = "labcal could not finish this, and has logged why. Go back to find what you typed, and try again."
    return error_response(request, 500, "Something went wrong", message)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Return the response to a failed CSRF check."""
    message = "This form is from an earlier sign-in, or cookies are blocked. Go back, and send it again."
    return error_response(request, 403, "The form was not accepted", message)


def locked_out(request: HttpRequest, *_: Any) -> HttpResponse:
    """Return the response to a sign-in after too many wrong passwords."""
    minutes = settings.AXES_COOLOFF_TIME.seconds // 60
    message = f"Too many wrong passwords. Wait {minutes} minutes, or ask an administrator to set a new password."
    return error_response(request, 429, "This account is locked", message)
