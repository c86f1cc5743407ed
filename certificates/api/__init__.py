"""The REST API for calibrations, certificates, procedures and decision rules."""

from certificates.api.calibrations import CalibrationViewSet
from certificates.api.certificates import CertificateViewSet
from certificates.api.procedures import DecisionRuleViewSet, ProcedureViewSet

VIEWSETS = {
    "calibrations": CalibrationViewSet,
    "certificates": CertificateViewSet,
    "decision-rules": DecisionRuleViewSet,
    "procedures": ProcedureViewSet,
}
