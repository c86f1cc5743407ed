"""Queues a check of the CMCs against their budgets whenever something that they depend on changes."""

from typing import Any

from django.db.models.signals import post_delete, post_save
from django.dispatch import receiver

from budgets.cmc.models import Cmc, SupportCheck
from budgets.cmc.services.support import queue_check
from budgets.models import Revision
from labcal.equipment.models import Outage, Standard, StandardCertificate, StandardRange
from labcal.lab.models import Lab


@receiver([post_save, post_delete], sender=Outage)
@receiver([post_save, post_delete], sender=StandardRange)
@receiver(post_save, sender=StandardCertificate)
@receiver(post_save, sender=Standard)
def standard_changed(**_: Any) -> None:
    queue_check()


@receiver(post_save, sender=Revision)
def budget_changed(instance: Revision, **_: Any) -> None:
    if not instance.is_draft:
        queue_check()


@receiver(post_save, sender=Cmc)
def cmc_changed(instance: Cmc, **_: Any) -> None:
    if instance.stage == Cmc.Stage.DRAFT or instance.has_ended(Lab.today()):
        SupportCheck.objects.filter(cmc=instance).delete()
    else:
        queue_check(instance)
