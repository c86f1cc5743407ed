"""Finds what a column stands for, from its refType or else from its name."""

import re

from labcal.dcc.model import Role

_BY_REF_TYPE: dict[Role, str] = {
    "limit": "limit(?:lower|upper)",
    "error": "(?:measurementerror|deviation)$",
    "correction": "correction$",
    "nominal": "(?:nominalvalue|calibrationvalue)$",
    "reference": "referencevalue$",
    "measured": "(?:measuredvalue|indicationvalue)$",
}
# In order: "error limit" is a limit, and "deviation from nominal" an error. None is for names that only look like one.
_BY_NAME: list[tuple[Role | None, str]] = [
    (None, "standard deviation|standardabweichung|uncertaint|unsicherheit|factor|faktor"),
    ("limit", r"limit|toleran|grenz|permissible|zulässig|\bmpe\b"),
    ("error", "error|deviation|abweichung|erreur|écart"),
    ("correction", "correction|korrektion|korrektur"),
    ("nominal", "nominal|nennwert|nennmaß|sollwert|set ?point"),
    ("reference", "reference|referenz|bezugswert|applied|calibration (?:value|pressure)|kalibrier(?:wert|druck)"),
    ("measured", "measured|indicat|reading|displayed|messwert|anzeige|angezeigt|istwert"),
]


def role_of(ref_type: str | None, name: str) -> Role | None:
    """Return the role of a column with this refType and name, or None if neither shows one."""
    for role, pattern in _BY_REF_TYPE.items():
        if any(re.search(pattern, token) and "standard" not in token for token in (ref_type or "").lower().split()):
            return role
    return next((role for role, pattern in _BY_NAME if re.search(pattern, name.lower())), None)
