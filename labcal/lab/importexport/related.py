"""Columns that name another record, such as an instrument's customer."""

from collections import defaultdict
from typing import Any

from django.core.exceptions import ValidationError

from labcal.errors import quoted
from labcal.lab.importexport.fields import Field, comparison_key


class AmbiguousName(str):
    """A name that several records have. It can confirm a link that is already stored, but not make one."""


class RelatedField(Field):
    """A record by its name. One that does not exist yet is created with the import."""

    def to_cell(self, value: Any) -> str | None:
        return None if value is None else str(value)

    def is_unchanged(self, stored: Any, given: Any) -> bool:
        return self.to_key(stored) == self.to_key(given) if isinstance(given, AmbiguousName) else stored == given


class RelatedIdField(Field):
    """The external ID of the record in a related column, which tells apart two records of the same name."""

    def __init__(self, related: RelatedField) -> None:
        heading = f"{related.heading} external ID"
        model = related.model_field.related_model
        super().__init__(model, "external_id", heading, f"{related.heading} ID", prefix=f"{related.name}_")
        self.related, self.help_text = related, "Tells apart two of the same name."

    def value_of(self, record: Any) -> str | None:
        return getattr(self.related.value_of(record), "external_id", None)


class NameIndex:
    """All the records of a model by name and by external ID, read once, and those that the import adds."""

    def __init__(self, model: Any) -> None:
        self.model = model
        self.added: list[Any] = []
        self.by_name: defaultdict[str, list[Any]] = defaultdict(list)
        self.by_id: dict[str, Any] = {}
        for record in model.objects.only("name", "external_id"):
            self._add_to_index(record)

    def find(self, name: str, external_id: str | None) -> Any:
        """Return the record with this external ID or name, or a new, unsaved one.

        Return an AmbiguousName if several records have the name.
        """
        kind = self.model._meta.verbose_name
        if external_id and (record := self.by_id.get(external_id)):
            if name and comparison_key(name) != comparison_key(record.name):
                raise ValidationError(
                    f"The {kind} with the external ID {quoted(external_id)} is {quoted(record.name)}."
                )
            return record
        if not name:
            raise ValidationError(f"No {kind} has the external ID {quoted(external_id or '')}.")
        matches = [record for record in self.by_name[comparison_key(name)] if not (external_id and record.external_id)]
        matches = [record for record in matches if record.name == name] or matches
        if len(matches) > 1:
            return AmbiguousName(name)
        if matches and (matches[0].pk or not external_id):
            return matches[0]
        record = matches[0] if matches else self.model(name=name)
        record.external_id = external_id
        record.clean_fields()
        if matches:
            self.by_id[str(external_id)] = record
        else:
            self.added.append(self._add_to_index(record))
        return record

    def _add_to_index(self, record: Any) -> Any:
        self.by_name[comparison_key(record.name)].append(record)
        if record.external_id:
            self.by_id[record.external_id] = record
        return record
