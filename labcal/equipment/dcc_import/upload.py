"""An uploaded DCC, and the fields and warnings that come straight from it."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

from django.core.exceptions import ValidationError

from labcal.dcc import DccError, certificate_xml, read_dcc
from labcal.equipment.dcc_import.results import State, result_tables
from labcal.equipment.dcc_import.selection import Selection
from labcal.equipment.models import Standard
from labcal.lab.importexport.fields import comparison_key
from labcal.messages import Message, warning


class Upload:
    """A DCC that has been read. Raises ValidationError if the file is not one, or has nothing to enter."""

    def __init__(self, content: bytes, name: str) -> None:
        try:
            self.xml = certificate_xml(content)
            self.certificate = read_dcc(self.xml)
        except DccError as error:
            raise ValidationError({"file": str(error)}) from None
        self.name = f"{PurePath(name).stem or 'certificate'}.xml"
        self.tables = result_tables(self.certificate)
        if not self.tables:
            unread = "".join(f" {message}" for message in self.warnings[:5])
            raise ValidationError({"file": f"The certificate has no result with an uncertainty.{unread}"})

    @property
    def warnings(self) -> list[Message]:
        """The warnings about what in the file could not be read, each with its line."""
        return [
            unread.message.prefixed("Line {line}: ", line=unread.line) if unread.line else unread.message
            for unread in self.certificate.warnings
        ]

    @property
    def fields(self) -> dict[str, Any]:
        """The fields of a standard's certificate, as the file gives them."""
        certificate = self.certificate
        return {
            "issuer": certificate.lab_name,
            "number": certificate.certificate_number,
            "calibrated_on": certificate.calibration_date,
            "due_on": certificate.recalibration_date,
        }

    @property
    def item_fields(self) -> dict[str, str]:
        """The fields of a new standard. Several items make one standard, such as a probe with its display."""
        items = self.certificate.items
        names = ("name", "manufacturer", "model", "serial_number")
        joined = {
            name: ", ".join(dict.fromkeys(filter(None, (getattr(item, name) for item in items)))) for name in names
        }
        return {name: text[: Standard._meta.get_field(name).max_length] for name, text in joined.items()}  # type: ignore[union-attr]

    def selections(self, chosen: Sequence[Mapping[str, Any]] | None) -> list[Selection]:
        """Return the results that the user chose.

        With no choice, return the only result that is not from before an adjustment, or [] if there are several.
        """
        if chosen is None:
            current = [
                table for table in self.tables if table.state(table.main_column) is not State.AS_FOUND
            ] or self.tables
            return [Selection(current[0], current[0].main_column)] if len(current) == 1 else []
        selections = []
        for choice in map(dict, chosen):
            if not 0 <= (index := choice.pop("result")) < len(self.tables):
                raise ValidationError({"results": f"The results are numbered 0 to {len(self.tables) - 1}."})
            selections.append(Selection(self.tables[index], **{"column": self.tables[index].main_column, **choice}))
        return selections

    def identity_warnings(self, standard: Standard) -> list[Message]:
        """Return a warning if the certificate names its item by none of a stored standard's numbers."""
        numbers = [mark.value for item in self.certificate.items for mark in item.identifications if mark.value]
        known = (standard.identifier, standard.serial_number, *standard.serial_number.split(","))
        if not standard.pk or not numbers or set(map(comparison_key, known)) & set(map(comparison_key, numbers)):
            return []
        return [
            warning(
                "dcc-other-item",
                "Check that the certificate is for {standard}. It names the item {numbers}, which is "
                "neither the standard's serial number nor its identifier.",
                standard=standard,
                numbers=", ".join(numbers[:4]),
            )
        ]
