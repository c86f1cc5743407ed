"""The app's configuration, which registers the configuration checks."""

from django.apps import AppConfig
from django.core.checks import register


class OperationsConfig(AppConfig):
    name = "labcal.operations"

    def ready(self) -> None:
        from labcal.operations import checks

        for check in checks.CHECKS:
            register(check, checks.TAG, deploy=True)
