"""Stored responses, for the `Idempotency-Key` header."""

from django.db import models
from django.utils import timezone

from labcal.lab.models.users import User


class RememberedResponse(models.Model):
    """The response to a POST that had an `Idempotency-Key`, kept so that a repeat gets it again."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    body = models.TextField()
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_response_a_key")]

    def __str__(self) -> str:
        return self.key
