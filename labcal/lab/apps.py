"""The app's configuration. At start-up it also imports what every other app registers."""

from importlib import import_module

from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate
from django.utils.module_loading import autodiscover_modules


class LabConfig(AppConfig):
    name = "labcal.lab"

    def ready(self) -> None:
        from labcal.lab.core import guards, search

        pre_migrate.connect(guards.before_migration, sender=self)
        post_migrate.connect(guards.after_migration, sender=self)
        post_migrate.connect(search.create_indexes, sender=self)
        autodiscover_modules("registrations")
        autodiscover_modules("importexport")
        import_module("labcal.lab.importexport.registrations")
