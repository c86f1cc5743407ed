"""The models of procedures, decision rules, calibrations, certificates and recalls."""

from certificates.models.calibrations import Attachment, Calibration
from certificates.models.certificates import Certificate, StandardUse
from certificates.models.notes import Note
from certificates.models.procedures import CONDITIONS, Plan, Procedure, UsualProcedure
from certificates.models.recalls import Recall, RecallItem
from certificates.models.rules import DecisionRule, UsualRule

__all__ = [
    "CONDITIONS",
    "Attachment",
    "Calibration",
    "Certificate",
    "DecisionRule",
    "Note",
    "Plan",
    "Procedure",
    "Recall",
    "RecallItem",
    "StandardUse",
    "UsualProcedure",
    "UsualRule",
]
