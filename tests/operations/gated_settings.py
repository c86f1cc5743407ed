"""The product's settings, with the gates of `gates` added."""

from django.db.models.signals import post_save

from labcal.settings import *  # noqa: F403
from labcal.settings import STORAGES
from tests.operations import gates

STORAGES["default"]["BACKEND"] = "tests.operations.gates.GatedStorage"
post_save.connect(gates.after_save)
