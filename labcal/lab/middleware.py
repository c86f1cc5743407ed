"""Middleware for the content security policy and for access rights."""

import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.urls import is_valid_path
from django.utils import timezone
from django.utils.cache import add_never_cache_headers

from labcal.lab.core.access import SAFE_METHODS, Right, require_right, required_right
from labcal.lab.core.actor import acting_as
from labcal.lab.core.error_responses import error_response
from labcal.lab.models import Lab

GetResponse = Callable[[HttpRequest], HttpResponse]

CONTENT_SECURITY_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'"
)


def content_security_policy(get_response: GetResponse) -> GetResponse:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        return response

    return middleware


def _is_api(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


def _malformed_request_response(request: HttpRequest) -> HttpResponse | None:
    """Return an error response for a request that is too large or badly addressed, or else None."""
    length = request.META.get("CONTENT_LENGTH") or "0"
    # Twice the limit for one file, so that a form can say which of its files is too large and keep the rest.
    if length.isdecimal() and int(length) > 2 * settings.MAX_UPLOAD_BYTES:
        return error_response(request, 413, "Too large", f"A file may be at most {settings.MAX_UPLOAD_BYTES >> 20} MB.")
    if "\0" in request.path_info or "%00" in request.META.get("QUERY_STRING", ""):
        return error_response(request, 400, "Bad request", "The address holds a null character.")
    # After the usual redirect most clients would send a GET, lose the body, and take the list for success.
    if _is_api(request) and request.method not in SAFE_METHODS and is_valid_path(f"{request.path_info}/"):
        return error_response(request, 400, "Bad request", "End the address with a slash.")
    return None


class AccessMiddleware:
    """Checks the right that each page's view states, and sets the acting user and the lab's time zone.

    The API checks the same rights itself, after it has read the token.
    """

    def __init__(self, get_response: GetResponse) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if error := _malformed_request_response(request):
            return error
        if _is_api(request) or not request.user.is_authenticated:
            return self.get_response(request)
        # The session's lifetime counts from the latest request. Renewing it once a minute saves a write on each.
        minute = int(time.time() // 60)
        if request.session.get("minute") != minute:
            request.session["minute"] = minute
        with acting_as(request.user, "page"), timezone.override(Lab.get().time_zone):
            response = self.get_response(request)
        if "Cache-Control" not in response:
            add_never_cache_headers(response)
        return response

    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponse | None:
        if _is_api(request):
            return None
        right = required_right(view, request.method or "")
        if right is None or request.method not in ("GET", "HEAD", "POST"):
            return HttpResponseNotAllowed([method for method in ("GET", "POST") if required_right(view, method)])
        if right is not Right.PUBLIC and not request.user.is_authenticated:
            # With a redirect, htmx would put the sign-in page in place of what was being typed.
            if "HX-Request" in request.headers:
                return HttpResponse(status=401)
            return redirect_to_login(request.get_full_path())
        require_right(request.user, right)
        return None
