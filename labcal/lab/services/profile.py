"""Saving the lab profile."""

from typing import Any

from labcal.lab.core.access import Right
from labcal.lab.core.transactions import service
from labcal.lab.models import Lab, User
from labcal.lab.services.files import store_picture

PICTURES = ("logo", "accreditation_mark")


@service(Right.ADMINISTER)
def save_lab(*, record: Lab, by: User, pictures: dict[str, Any] | None = None) -> Lab:
    """Save the lab profile. `pictures` maps a name in PICTURES to an upload, or to False to remove the picture."""
    for name, upload in (pictures or {}).items():
        if upload is not None:
            setattr(record, name, store_picture(upload, name) if upload else None)
    record.full_clean()
    record.save()
    return record
