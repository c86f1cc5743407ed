"""Gates at which a test can stop a lab's processes, so that a failure happens at a chosen moment.

A gate is shut while a file of its name is in the lab's working folder. The product knows nothing of them: they come
in through a storage backend and a signal in `gated_settings`.
"""

import errno
import time
from contextlib import contextmanager
from pathlib import Path

from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage

from tests.servers import wait_for

HALF_WRITTEN, DISK_FULL = "half-written", "disk-full"
CERTIFICATE_SAVED, CUSTOMER_SAVED = "certificates.certificate", "equipment.customer"


def _is_shut(gate):
    if shut := Path(f"{gate}.shut").exists():
        Path(f"{gate}.reached").touch()
    return shut


def _wait_while_shut(gate):
    while _is_shut(gate):
        time.sleep(0.02)


def after_save(sender, **_):
    """Wait at the model's gate, when the row is written and its transaction is not yet committed."""
    _wait_while_shut(sender._meta.label_lower)


class GatedStorage(FileSystemStorage):
    """A storage that can stop, or fail, when half of a file is written."""

    def _save(self, name, content):
        whole = content.read()
        name = super()._save(name, ContentFile(whole[: len(whole) // 2]))
        with self.open(name, "ab") as file:
            _wait_while_shut(HALF_WRITTEN)
            if _is_shut(DISK_FULL):
                raise OSError(errno.ENOSPC, "No space left on device")
            file.write(whole[len(whole) // 2 :])
        return name


@contextmanager
def shut(lab, gate):
    """Shut a gate while the block runs. Yield a function that waits until one of the lab's processes is at it."""
    marker, reached = lab.folder / f"{gate}.shut", lab.folder / f"{gate}.reached"
    reached.unlink(missing_ok=True)
    marker.touch()
    try:
        yield lambda: wait_for(reached.exists, f"a process to reach {gate}")
    finally:
        marker.unlink()
