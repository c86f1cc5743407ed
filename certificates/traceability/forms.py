"""The forms for tracing a standard, starting and closing a recall, and making a working standard."""

from datetime import date
from typing import Any

from django import forms

from certificates.comparison import sections_as_left
from certificates.corrections.values import line_of
from certificates.models import Certificate
from certificates.models.recalls import Recall
from certificates.plan import STAGES
from certificates.traceability.dependants import Dependants, Position
from certificates.traceability.recall.proposals import Proposal
from certificates.traceability.standard_points import fits_standard
from certificates.traceability.working_standards import standard_of
from labcal.equipment import parameters
from labcal.equipment.models import Standard
from labcal.equipment.models.certificates import STATED_AS
from labcal.lab.forms.grid import Column, Grid
from labcal.lab.ui.forms import Form
from labcal.lab.ui.widgets import DateInput

RESULTS = (
    *(Column(name, name.capitalize()) for name in STATED_AS),
    Column("expanded", "U"),
    Column("k", "k", "2", "short"),
    Column("dof", "Degrees of freedom", "∞", "short"),
    Column("parameters", "Parameters", kind="text"),
)


class SpanForm(Form):
    """The dates and the cursor for a list of dependent certificates. The page and the API both use it."""

    since = forms.DateField(label="Used from", required=False)
    until = forms.DateField(label="Used until", required=False)
    cursor = forms.CharField(required=False)

    def clean_cursor(self) -> Position | None:
        try:
            return Position.read(text) if (text := self.cleaned_data["cursor"]) else None
        except ValueError:
            raise forms.ValidationError("This is no place in the list. Start from its first page.") from None

    def clean(self) -> None:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            self.add_error("until", "The span cannot end before it starts.")

    def dependants(self, standard: Standard) -> Dependants:
        return Dependants(standard, self.cleaned_data["since"] or date.min, self.cleaned_data["until"] or date.max)


class RecallForm(Form):
    def __init__(self, *args: Any, standard: Standard, proposal: Proposal, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        widgets: Any = {"since": DateInput, "until": DateInput, "reason": forms.Textarea({"rows": 2})}
        self.fields.update(forms.fields_for_model(Recall, ["since", "until", "reason"], widgets=widgets))
        self.proposal, self.ranges = proposal, list(standard.ranges.all())
        lines = proposal.lines
        if not lines and (latest := proposal.latest):
            places = (line_of(latest, point) for point in latest.points.all())
            lines = [{name: line[name] for name in ("nominal", "parameters")} for line in places]
        lines += [{"nominal": str(span), "parameters": span.parameters} for span in self.ranges]
        stored = [line | {"parameters": parameters.as_text(line["parameters"])} for line in lines]
        first = Column("nominal", "Nominal or range" if self.ranges else "Nominal", also=("range",))
        self.grid = Grid("points", (first, *RESULTS), self, stored)

    def points(self) -> list[dict[str, str]]:
        """Return the rows that have a result.

        The other rows are moved to the end of the grid, so that an error's position matches its row.
        """
        self.grid.rows.sort(key=lambda row: not _has_result(row))
        names = {str(span) for span in self.ranges}
        return [
            row | {"range": row["nominal"], "nominal": ""} if row["nominal"] in names else row
            for row in filter(_has_result, self.grid.rows)
        ]


def _has_result(row: dict[str, str]) -> bool:
    return any(row[name] for name in STATED_AS)


class ConclusionForm(Form):
    conclusion = forms.CharField(
        widget=forms.Textarea, help_text="Who was told, and what was amended or withdrawn; or why nothing had to be."
    )


class WorkingStandardForm(Form):
    """Asks for the standard if the instrument is not one yet, and for the sections if there are several."""

    identifier = forms.CharField(
        label="Identifier of a new standard", max_length=50, required=False, help_text="The lab's own mark: M-07."
    )
    standard = forms.ModelChoiceField(
        Standard.objects.filter(instrument=None), label="Or a standard that is on record", required=False
    )
    sections = forms.TypedMultipleChoiceField(label="Results to take", coerce=int, widget=forms.CheckboxSelectMultiple)

    def __init__(self, *args: Any, certificate: Certificate, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.known, offered = standard_of(certificate), sections_as_left(certificate.snapshot.sections)
        if self.known:
            del self.fields["identifier"], self.fields["standard"]
        field: Any = self.fields["sections"]
        field.choices = [
            (position, f"{section.title or f'Section {position + 1}'}, {STAGES[section.stage or 'as-found'].lower()}")
            for position, section in offered.items()
        ]
        field.initial = [
            position for position, section in offered.items() if not self.known or fits_standard(section, self.known)
        ]
        if len(offered) == 1:
            del self.fields["sections"]
