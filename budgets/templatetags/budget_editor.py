"""The editor's controls. static/js/budget/binding.js says what their attributes mean."""

from typing import Any

from django import template

from budgets.documents.wording import CHOICES, LABELS

register = template.Library()


@register.inclusion_tag("budgets/editor/control.html")
def control(field: str = "", *, label: str = "", options: str = "", **attributes: Any) -> dict[str, Any]:
    """Render a drop-down if `options` is a key of CHOICES, and otherwise a text box or a control of that `kind`."""
    return {"field": field, "label": label or LABELS[field], "options": CHOICES.get(options), **attributes}
