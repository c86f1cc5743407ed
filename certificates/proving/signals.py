"""Keeps a proving's version in step with its calibration."""

from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from certificates.models import Calibration


@receiver(post_save, sender=Calibration)
def follow_calibration(instance: Calibration, **_: Any) -> None:
    """A proving shows its calibration's status and results, so it counts as changed with them."""
    for proving in instance.provings.all() if instance.readings_url else ():
        proving._mark_changed()
