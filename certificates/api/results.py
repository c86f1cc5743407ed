"""The results and messages of a calibration, in the form that the API returns."""

from collections.abc import Mapping
from typing import Any

from rest_framework import serializers

from certificates.evaluation import Evaluation
from certificates.evaluation.calibration import with_points
from certificates.evaluation.point import PointResult
from certificates.models.certificates import VERDICTS
from labcal.lab.api.queries import StrictBooleanField
from labcal.lab.api.serializers import MessageSerializer, Serializer, text_or_null
from labcal.messages import Level, Message


class BudgetsQuery(Serializer):
    budgets = StrictBooleanField(default=False, help_text="Add each point's budget document and full result.")


class LimitsSerializer(serializers.Serializer):
    lower = text_or_null()
    upper = text_or_null()


class CalculationSerializer(serializers.Serializer):
    document = serializers.DictField(help_text="As `calc/budget/` takes it.")
    result = serializers.DictField(help_text="As `calc/budget/` gives it.")


class PointResultSerializer(serializers.Serializer):
    """All but `section`, `point` and `messages` are null where the point has no result yet."""

    section = serializers.IntegerField(help_text="Its position in `sections`, from 0.")
    point = serializers.IntegerField(help_text="Its number on the certificate, from 1.")
    nominal = text_or_null()
    reference = text_or_null()
    indication = text_or_null()
    y = text_or_null("The result as reported: rounded, with its trailing zeros.")
    U = text_or_null("The expanded uncertainty as reported, never below the CMC.")
    k = text_or_null()
    unit = text_or_null("The unit of y, U and the limits.")
    statement = text_or_null("Such as (10 000.025 ± 0.059) g.")
    tolerance = LimitsSerializer(allow_null=True)
    verdict = serializers.ChoiceField(list(VERDICTS.items()), allow_null=True)
    accredited = serializers.BooleanField(allow_null=True, help_text="A CMC covers the point.")
    raised_to_cmc = serializers.BooleanField(allow_null=True)
    messages = MessageSerializer(many=True, read_only=True, help_text="Its blockers and warnings, until approval.")
    budget = CalculationSerializer(required=False, help_text="With `?budgets=true`.")


def _result(row: PointResult, *, budgets: bool) -> dict[str, Any]:
    if row.reported is None or row.calculation is None:
        return dict.fromkeys(name for name in PointResultSerializer._declared_fields if name != "budget")
    return {
        **row.reported.model_dump(
            include={"nominal", "reference", "indication", "y", "U", "k", "tolerance", "verdict"}
        ),
        "unit": row.output["unit"] or "",
        "statement": row.output["reported"]["statement"],
        "accredited": row.reported.accredited,
        "raised_to_cmc": row.is_raised,
        **({"budget": row.calculation.model_dump()} if budgets else {}),
    }


def message_fields(messages: list[Message]) -> dict[str, Any]:
    """Return the fields `blocks`, `warnings`, `to_justify` and `messages` of a calibration or a proving."""
    levels = {"blocks": Level.BLOCKER, "warnings": Level.WARNING, "to_justify": Level.JUSTIFY}
    fields = {name: [message.text for message in messages if message.level is level] for name, level in levels.items()}
    return {**fields, "messages": [message.as_dict() for message in messages]}


def results_of(evaluation: Evaluation, query: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return each point's result. `query` is the view's checked query string, which may ask for `budgets`."""
    budgets = query.get("budgets", False)
    rows = [(position, row) for position, section in enumerate(evaluation.sections) for row in section.results]
    return [
        _result(row, budgets=budgets)
        | {
            "section": position,
            "point": number,
            "messages": [with_points(message, [number]).as_dict() for message in row.messages],
        }
        for number, (position, row) in enumerate(rows, start=1)
    ]
