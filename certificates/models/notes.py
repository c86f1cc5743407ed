"""The lab's wording of the fixed notes on its certificates."""

from django.db import models

from labcal.lab.models import Audited, Lab


class Note(Audited):
    """The lab's own wording of one of a certificate's fixed notes, in one language."""

    lab = models.ForeignKey(Lab, models.PROTECT, related_name="+", default=1)
    language = models.CharField(max_length=10)
    key = models.CharField(max_length=50)
    text = models.TextField()

    owner_field = "lab"

    class Meta:
        verbose_name = "certificate note"
        constraints = [models.UniqueConstraint(fields=["language", "key"], name="one_wording_of_a_note")]

    def __str__(self) -> str:
        return f"Certificate note {self.key} ({self.language})"
