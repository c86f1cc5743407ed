"""Keeps a proving's version in step with its calibration."""

from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from certificates.models import Calibration


@receiver(post_save, sender=Calibration)
def follow_calibration(instance: Calibration, **_: Any) -> None:
    """Mark the calibration's provings as changed, because they show its status and results."""
    if instance.readings_url:
        for proving in instance.provings.all():
            proving.mark_changed()
