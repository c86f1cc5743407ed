"""Changes the lab's wording of the fixed notes, and the key that seals its certificates."""

from collections.abc import Mapping

from django.conf import settings
from django.core.exceptions import ValidationError

from certificates import output
from certificates.models import Note
from labcal.lab.core.access import Right
from labcal.lab.core.errors import ErrorCollector
from labcal.lab.core.transactions import service
from labcal.lab.models import Lab, User


def notes_in(language: str) -> dict[str, str]:
    """Return the text of each fixed note in the language, by key, with the lab's wording where it has any."""
    return output.default_notes(language) | dict(Note.objects.filter(language=language).values_list("key", "text"))


@service(Right.CONFIGURE)
def reword_notes(*, language: str, notes: Mapping[str, str], by: User) -> None:
    """Save the lab's wording of the notes. An empty text restores the standard wording."""
    defaults, errors = output.default_notes(language), ErrorCollector()
    for key, given in notes.items():
        text = given.strip() or defaults.get(key, "")
        try:
            output.check_note(key=key, text=text)
        except ValueError as error:
            errors.add(key, str(error))
            continue
        if text == defaults[key]:
            Note.objects.filter(language=language, key=key).delete()
        else:
            Note.objects.update_or_create(language=language, key=key, defaults={"text": text})
    errors.raise_any()


def seal_key() -> output.KeyDescription:
    """Return a description of the key that seals certificates."""
    return output.describe_key(key_folder=settings.KEY_FOLDER, lab_name=Lab.get().name)


@service(Right.CONFIGURE)
def install_seal_key(*, content: bytes, password: str, by: User) -> None:
    """Install the uploaded key for sealing certificates, and log that in the audit trail."""
    try:
        key = output.install_key(key_folder=settings.KEY_FOLDER, content=content, password=password)
    except output.SealError as error:
        raise ValidationError({"file": str(error)}) from None
    Lab.get().log("seal key installed", f"{key.subject}, SHA-256 {key.fingerprint}")


@service(Right.CONFIGURE)
def remove_seal_key(*, by: User) -> None:
    """Remove the lab's key, so that certificates are sealed with a self-signed one."""
    output.remove_key(key_folder=settings.KEY_FOLDER)
    Lab.get().log("seal key removed", "Certificates are sealed with a self-signed key from now on.")
