"""The `Idempotency-Key` header, with which a repeated POST gets the first response again."""

import hashlib
import json
from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils.crypto import salted_hmac
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from labcal.lab.core.errors import Conflict
from labcal.lab.models import RememberedResponse

HEADER = "Idempotency-Key"
MAX_KEY_LENGTH = 255


def _file_hash(file: File) -> str:
    digest = hashlib.sha256(file.read()).hexdigest()
    file.seek(0)
    return digest


def _fingerprint(request: Request) -> str:
    """Return a hash of the request's address and body."""
    data: Any = request.data
    content = dict(data.lists()) if hasattr(data, "lists") else data
    text = json.dumps([request.get_full_path(), content], sort_keys=True, default=_file_hash)
    # The hash is keyed, since a body may hold a password.
    return salted_hmac("labcal.idempotency", text, algorithm="sha256").hexdigest()


def respond_once(request: Any, handle: Callable[[], Any]) -> Any:
    """Return the response of `handle()`, or the stored one if this user has sent this key before.

    Call it under the write lock, so that two repeats cannot both run.
    """
    key = request.headers.get(HEADER)
    if not key or request.method != "POST":
        return handle()
    if len(key) > MAX_KEY_LENGTH or not key.isprintable():
        raise ValidationError({HEADER: f"Use at most {MAX_KEY_LENGTH} printable characters."})
    fingerprint = _fingerprint(request)
    if earlier := RememberedResponse.objects.filter(user_id=request.user.pk, key=key).first():
        if earlier.fingerprint != fingerprint:
            raise Conflict(f"This {HEADER} was used for another request. Give each request a key of its own.")
        return Response(json.loads(earlier.body), earlier.status, headers={"Idempotent-Replay": "true"})
    response = handle()
    if isinstance(response, Response):
        body = json.dumps(response.data, cls=JSONEncoder)
        RememberedResponse.objects.create(
            user_id=request.user.pk, key=key, fingerprint=fingerprint, status=response.status_code, body=body
        )
    return response
