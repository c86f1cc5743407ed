"""The forms for uploading a sheet, and for saying how its preview should read it."""

from typing import Any

from django import forms

from labcal.lab.core.registry import IMPORT_LAYOUTS
from labcal.lab.importexport.plan import READING_OPTIONS
from labcal.lab.models import Import
from labcal.lab.ui.forms import Form
from labcal.quantities.numbers import MARK_NAMES
from labcal.sheets.dates import ORDER_NAMES

AUTOMATIC = ("", "As the file shows")
CODE_PAGES = {
    "utf-8": "UTF-8",
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1257": "Baltic (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp850": "Western European (DOS)",
    "mac_roman": "Western European (Mac)",
}


class UploadForm(Form):
    """A file or pasted cells."""

    file = forms.FileField(
        required=False,
        help_text="CSV, TSV, xlsx, xls or ods.",
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods"}),
    )
    pasted = forms.CharField(
        label="Or paste cells, with their headings",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "spellcheck": "false", "wrap": "off"}),
    )

    def clean(self) -> None:
        if not self.errors and bool(self.cleaned_data["file"]) == bool(self.cleaned_data["pasted"].strip()):
            raise forms.ValidationError("Choose a file or paste cells: one of the two.")


class PreviewForm(Form):
    """How the file is to be read, and which field each column holds."""

    header_row = forms.IntegerField(label="Row of the headings", required=False, min_value=0, max_value=10**7)

    def __init__(self, *args: Any, record: Import, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.record, report = record, record.report
        self.initial = {name: record.options.get(name) for name in READING_OPTIONS}
        self.by_option = {question["option"]: question for question in report["assumptions"] + report["questions"]}
        self._add_option("decimal_mark", {mark: name.capitalize() for mark, name in MARK_NAMES.items()})
        self._add_option("date_order", {order: name.capitalize() for order, name in ORDER_NAMES.items()})
        self._add_option("sheet", {name: name for name in report["sheets"]})
        self._add_option("encoding", {} if report["sheets"] else CODE_PAGES)
        choices = [("", "Not imported"), *((field.name, field.heading) for field in IMPORT_LAYOUTS[record.kind].fields)]
        for column in report["columns"]:
            name = f"column_{column['letter']}"
            select = forms.Select({"aria-label": f"Column {column['letter']}, {column['heading']}"})
            self.fields[name] = forms.ChoiceField(choices=choices, required=False, widget=select)
            self.initial[name] = column["field"]

    def _add_option(self, name: str, choices: dict[Any, str]) -> None:
        """Add the field of a reading option: radio buttons if it must be answered, and otherwise a select."""
        if question := self.by_option.get(name):
            choices = {choice["value"]: choice["label"] for choice in question["choices"]}
        if chosen := self.initial[name]:
            choices = {chosen: chosen} | choices
        if question in self.record.report["questions"]:
            self.fields[name] = forms.ChoiceField(
                label=self.by_option[name]["prompt"], choices=choices, required=False, widget=forms.RadioSelect
            )
        elif choices:
            self.fields[name] = forms.ChoiceField(choices=[AUTOMATIC, *choices.items()], required=False)

    def questions(self) -> list[forms.BoundField]:
        """Return the fields that must be answered before the file can be read."""
        return [self[question["option"]] for question in self.record.report["questions"]]

    def settings(self) -> list[forms.BoundField]:
        """Return the fields of the other reading options."""
        open_options = {question["option"] for question in self.record.report["questions"]}
        return [self[name] for name in READING_OPTIONS if name in self.fields and name not in open_options]

    def columns(self) -> list[tuple[dict[str, Any], forms.BoundField]]:
        """Return each column of the report with the select that matches it to a field."""
        return [(column, self[f"column_{column['letter']}"]) for column in self.record.report["columns"]]

    def ignored_columns(self) -> list[str]:
        """Return the headings of the columns that have values but are not imported."""
        columns = self.record.report["columns"]
        return [
            column["heading"] or column["letter"] for column in columns if column["examples"] and not column["field"]
        ]

    def options(self) -> dict[str, Any]:
        """Return the options to store. The choice of columns is dropped if the sheet or the header row changed."""
        data = self.cleaned_data
        options = {name: data[name] for name in READING_OPTIONS if data.get(name) not in (None, "")}
        if not {"sheet", "header_row"} & set(self.changed_data):
            options["columns"] = {column["letter"]: data[field.name] for column, field in self.columns()}
        return options
