"""Adds the Import page to the navigation, and declares the background jobs of imports."""

from labcal.lab.core import registry
from labcal.lab.core.registry import NavigationLink, OtherImport
from labcal.lab.importexport import tasks  # noqa: F401  Importing declares the jobs.

registry.NAVIGATION.append(NavigationLink("Lab", "Import", "lab:import-list", 50))
registry.OTHER_IMPORTS.insert(
    0,
    OtherImport(
        "Readings",
        "Open a draft calibration, and paste or upload the sheet at its grid: one row a point, one column an input.",
        "Open calibrations",
        "certificates:calibration-list",
    ),
)
