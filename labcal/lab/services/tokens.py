"""Issuing, finding and revoking API tokens."""

import hashlib
import secrets
from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils import timezone

from labcal.lab.core.access import Right, require_right
from labcal.lab.core.transactions import service
from labcal.lab.models import Token, User


def _digest(secret: str) -> str:
    # 160 random bits cannot be guessed, so a slow password hash would buy nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue_token(*, user: User, name: str, read_only: bool = False, expires_at: datetime | None = None) -> str:
    """Create a token and return its secret. Only the hash is stored, so the secret cannot be shown again."""
    if not user.is_active:
        raise ValidationError(f"{user.username} is deactivated, and can have no token.")
    if expires_at and expires_at <= timezone.now():
        raise ValidationError({"expires_at": "Choose a time in the future."})
    secret = secrets.token_hex(20)
    token = Token(user=user, name=name, prefix=secret[:8], digest=_digest(secret), read_only=read_only)
    token.expires_at = expires_at
    token.full_clean()
    token.save()
    return secret


def find_token(secret: str) -> Token | None:
    return Token.objects.select_related("user").filter(digest=_digest(secret)).first()


@service(Right.READ)
def revoke_token(*, token: Token, by: User) -> None:
    """Revoke a token. Only an administrator may revoke another user's."""
    if token.user != by:
        require_right(by, Right.ADMINISTER)
    token.revoked_at = token.revoked_at or timezone.now()
    token.save()
