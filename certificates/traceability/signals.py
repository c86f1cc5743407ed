"""Revokes a working standard's certificate when the lab's certificate behind it is withdrawn or superseded."""

from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from certificates.models import Certificate
from labcal.equipment.services import certificates as entries


@receiver(post_save, sender=Certificate)
def revoke_with(instance: Certificate, **_: Any) -> None:
    """Revoke the standard's certificate. This runs on every save, so that no code path can leave it valid."""
    if instance.status in (Certificate.Status.WITHDRAWN, Certificate.Status.SUPERSEDED):
        entries.revoke_entries(own_certificate_id=instance.pk, reason=f"Certificate {instance} was {instance.status}.")
