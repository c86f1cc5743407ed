"""Rate limits, counted by the minute in Django's cache."""

import time
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse

from labcal.lab.core.error_responses import error_response

RETRY_SECONDS = 60


def exceeds_limit(caller: str, limit: int) -> bool:
    """Count one request of the caller, and return whether that makes more than `limit` in this minute."""
    key = f"rate:{caller}:{int(time.time() // RETRY_SECONDS)}"
    cache.add(key, 0, 2 * RETRY_SECONDS)
    return cache.incr(key) > limit


def exceeds_public_limit(request: Any) -> bool:
    """Count a request that has no valid token by its IP address, and return whether it is over the limit."""
    return exceeds_limit(request.META.get("REMOTE_ADDR", ""), settings.PUBLIC_REQUESTS_PER_MINUTE)


def public_rate_limit(view: Callable[..., Any]) -> Callable[..., Any]:
    """Make a public view answer 429 to an address that is over the limit."""

    @wraps(view)
    def limited(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not exceeds_public_limit(request):
            return view(request, *args, **kwargs)
        response = error_response(request, 429, "Too many requests", "Wait a minute and try again.")
        response["Retry-After"] = RETRY_SECONDS
        return response

    return limited
