"""The pages of decision rules, and the choice of a customer's default rule."""

from typing import Any

from django import forms
from django.urls import reverse

from certificates import snapshot
from certificates.filters import DecisionRuleFilter
from certificates.forms.settings import DecisionRuleForm, UsualRuleForm
from certificates.models import DecisionRule
from certificates.output.statements import rule_in_words
from certificates.services import defaults
from certificates.tables import DecisionRuleTable
from certificates.views.calibrations import action_on
from labcal.equipment.models import Customer
from labcal.lab.core.access import Right
from labcal.lab.core.registry import Action
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.records import RecordAction, RecordDetail, RecordEdit
from labcal.languages.language import get_language

RULES = DecisionRule.objects.all()


class RuleList(RecordList):
    queryset = RULES
    table_class = DecisionRuleTable
    filterset_class = DecisionRuleFilter
    introduction = "A decision rule turns a result, its U and a tolerance into a verdict. Agree it with the customer."
    empty = "Add the rules that your customers ask for."

    def actions(self) -> list[Action]:
        return [Action("New decision rule", reverse("certificates:decisionrule-new"), "primary")]


class RuleDetail(RecordDetail):
    queryset = RULES
    template_name = "certificates/rule.html"
    facts = ("rule", ("Guard band", "guard_band_text"), *DecisionRule.SETTINGS[3:])

    def actions(self) -> list[Action]:
        return [action_on(self.record, "Edit", "edit", "primary")]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        printed = snapshot.DecisionRule(name=self.record.name, parameters=self.record.parameters)
        return super().get_context_data(in_words=rule_in_words(printed, get_language()), **context)


class RuleEdit(RecordEdit):
    queryset = RULES
    form_class = DecisionRuleForm
    introduction = "A change applies to the jobs that are not yet approved. An issued certificate keeps its own copy."
    read_right = write_right = Right.APPROVE

    def save(self, form: Any) -> Any:
        return defaults.save_rule(record=form.instance, by=self.user)


class ChooseUsualRule(RecordAction):
    queryset = Customer.objects.all()
    form_class = UsualRuleForm
    title = "Default decision rule"
    introduction = "This customer's new jobs start with it. With none, they make no statement of conformity."
    success = "Saved."

    def get_form(self, **options: Any) -> forms.BaseForm:
        return super().get_form(initial={"rule": defaults.usual_rule(self.record)})

    def perform(self, form: Any) -> None:
        defaults.set_usual_rule(customer=self.record, **form.cleaned_data, by=self.user)
