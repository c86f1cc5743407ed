"""Authentication by token, rate limits, and the check of rights in the API."""

from typing import Any

from django.conf import settings
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from labcal.lab.core import rate_limits
from labcal.lab.core.access import SAFE_METHODS, has_right, missing_right_message, required_right
from labcal.lab.services.tokens import find_token


class TokenAuthentication(authentication.TokenAuthentication):
    """Finds the token's user. It limits the rate by token, or by IP address where there is no valid token."""

    def authenticate(self, request: Request) -> Any:
        try:
            user_and_token = super().authenticate(request)
        except exceptions.AuthenticationFailed:
            if rate_limits.exceeds_public_limit(request):
                raise exceptions.Throttled(rate_limits.RETRY_SECONDS) from None
            raise
        if user_and_token:
            _, token = user_and_token
            over_limit = rate_limits.exceeds_limit(f"token-{token.pk}", settings.API_REQUESTS_PER_MINUTE)
        else:
            over_limit = rate_limits.exceeds_public_limit(request)
        if over_limit:
            raise exceptions.Throttled(rate_limits.RETRY_SECONDS)
        return user_and_token

    def authenticate_credentials(self, key: str) -> Any:
        token = find_token(key)
        if token is None or not token.user.is_active:
            raise exceptions.AuthenticationFailed("This token is not known. Make one under your account.")
        if token.status != "valid":
            raise exceptions.AuthenticationFailed(f"This token is {token.status}. Make a new one under your account.")
        return token.user, token


class HasRight(permissions.BasePermission):
    """Requires the right that the view states, and lets a read-only token change nothing."""

    def has_permission(self, request: Request, view: Any) -> bool:
        method = request.method or ""
        if method not in view.allowed_methods:
            raise exceptions.MethodNotAllowed(method)
        right = required_right(view, method)
        if not has_right(request.user, right):
            self.message = missing_right_message(right)
            return False
        self.message = "This token is read-only."
        return method in SAFE_METHODS or view.changes_nothing or not getattr(request.auth, "read_only", False)
