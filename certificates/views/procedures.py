"""The pages of procedures, and the choice of an instrument type's default procedure."""

from typing import Any

from django import forms
from django.urls import reverse

from certificates.filters import ProcedureFilter
from certificates.forms.calibrations import NewProcedureForm, ProcedureForm
from certificates.forms.settings import UsualProcedureForm
from certificates.models import Procedure
from certificates.services.defaults import set_usual_procedure
from certificates.services.plans import save_plan
from certificates.services.sections import new_section, revision_in_force
from certificates.tables import ProcedureTable
from certificates.views.calibrations import action_on, condition_facts
from certificates.views.grid import grid_context
from labcal.equipment.models import InstrumentType
from labcal.lab.core.registry import Action
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.records import RecordAction, RecordDelete, RecordDetail, RecordEdit

PROCEDURES = Procedure.objects.all()


class ProcedureList(RecordList):
    queryset = PROCEDURES
    table_class = ProcedureTable
    filterset_class = ProcedureFilter
    empty = "A procedure gives an approved budget its test points and tolerances, so that a repeat job starts ready."

    def actions(self) -> list[Action]:
        return [Action("New procedure", reverse("certificates:procedure-new"), "primary")]


class ProcedureDetail(RecordDetail):
    queryset = PROCEDURES
    template_name = "certificates/procedure.html"
    facts = ("method_description", "is_active")

    def actions(self) -> list[Action]:
        procedure = self.record
        start = Action(
            "Start a calibration", f"{reverse('certificates:calibration-new')}?procedure={procedure.pk}", "primary"
        )
        actions = [action_on(procedure, "Delete", "delete", "danger"), action_on(procedure, "Edit", "edit")]
        if procedure.is_active:
            actions.append(start)
        return actions

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        types = [
            ("Default for", usual.instrument_type) for usual in self.record.usual_for.select_related("instrument_type")
        ]
        context["facts"] += [*condition_facts(self.record), *types]
        return super().get_context_data(**context, **grid_context(self.record, self.user))


class ProcedureEdit(RecordEdit):
    queryset = PROCEDURES

    def get_form(self, **options: Any) -> forms.BaseForm:
        self.form_class = ProcedureForm if self.record.pk else NewProcedureForm
        return super().get_form(**options)

    def save(self, form: Any) -> Any:
        budget = form.cleaned_data.get("budget")
        sections = [new_section(revision_in_force(budget))] if budget else None
        return save_plan(plan=form.instance, sections=sections, by=self.user)


class ProcedureDelete(RecordDelete):
    queryset = PROCEDURES


class ChooseUsualProcedure(RecordAction):
    queryset = InstrumentType.objects.all()
    form_class = UsualProcedureForm
    title = "Default procedure"
    introduction = "New jobs on instruments of this type start with it."
    success = "Saved."

    def get_form(self, **options: Any) -> forms.BaseForm:
        return super().get_form(
            initial={"procedure": PROCEDURES.filter(usual_for__instrument_type=self.record).first()}
        )

    def perform(self, form: Any) -> None:
        set_usual_procedure(instrument_type=self.record, **form.cleaned_data, by=self.user)
