"""The demo lab.

Each app has a `demo` module with a `TITLE` for its part and a `build(demo)` that adds it, through the same services
that a user's pages call.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, timedelta
from importlib import import_module
from io import BytesIO
from typing import Any

from django.conf import settings
from PIL import Image, ImageDraw

from labcal.lab.core.access import Role
from labcal.lab.core.transactions import write_transaction
from labcal.lab.models import Lab, User
from labcal.lab.services.files import store_file

USERS = {"technician": Role.TECHNICIAN, "manager": Role.MANAGER, "auditor": Role.AUDITOR, "admin": Role.ADMINISTRATOR}


@dataclass
class Demo:
    """The users and the records that the parts of the demo share."""

    technician: User
    manager: User
    auditor: User
    admin: User
    today: date
    records: dict[str, Any] = field(default_factory=dict)
    """What the apps beneath have made, by a short name, for the apps above."""

    def days_ago(self, days: float) -> date:
        """Return a date counted from today, so that the demo is equally up to date whenever it is built."""
        return self.today - timedelta(days=round(days))


def _logo() -> bytes:
    image = Image.new("RGBA", (480, 480))
    draw = ImageDraw.Draw(image)
    draw.ellipse((10, 10, 470, 470), outline="#0b5c8a", width=30)
    draw.polygon([(150, 210), (330, 210), (365, 350), (115, 350)], fill="#0b5c8a")
    draw.ellipse((185, 110, 295, 220), outline="#0b5c8a", width=26)
    png = BytesIO()
    image.save(png, "PNG")
    return png.getvalue()


def _add_lab_and_users(password_hashes: dict[str, str]) -> Demo:
    Lab(
        pk=1,
        name="Demo Calibration Laboratory",
        address="1 Example Street\n0000 Demo Town",
        country="DK",
        email="lab@example.com",
        logo=store_file(name="logo.png", content=_logo()),
        accreditation_body="Demo accreditation body (fictitious)",
        accreditation_number="DEMO-000",
        certificate_prefix="DEMO",
        is_demo=True,
    ).save()
    users = {}
    for username, role in USERS.items():
        users[username] = user = User(username=username, name=f"Demo {role.label.lower()}", roles=[role.value])
        user.password = password_hashes[username]
        user.save()
    return Demo(**users, today=Lab.today(), records={})


def add_demo_records(password_hashes: dict[str, str], progress: Callable[[str], object] = lambda step: None) -> Demo:
    """Add every app's records, and leave their background jobs waiting. `progress` is given the name of each step."""
    # One transaction, so that an interrupted build leaves an empty lab and can simply be run again.
    with write_transaction():
        demo = _add_lab_and_users(password_hashes)
        for app in settings.LABCAL_APPS[1:]:
            part = import_module(f"{app}.demo")
            progress(f"Adding {part.TITLE}")
            part.build(demo)
    return demo
