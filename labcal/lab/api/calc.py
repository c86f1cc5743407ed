"""The API view that calculates a document without storing it."""

from typing import Any

from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from labcal.gum import calculate
from labcal.lab.api.base import BaseAPIView
from labcal.lab.core.access import Right

KINDS = ["budget", "fit", "drift", "proving"]
DOCUMENT = {"type": "object", "additionalProperties": {}}
EXAMPLE = {
    "model": "m_X = m_S + dm",
    "inputs": [
        {"name": "m_S", "value": 10000.005, "unit": "g", "expanded": "45 mg", "k": 2},
        {"name": "dm", "unit": "g", "readings": [0.01, 0.03, 0.02], "pooled_sd": "25 mg"},
    ],
}


class CalculateView(BaseAPIView):
    write_right = Right.READ
    changes_nothing = True

    @extend_schema(
        parameters=[OpenApiParameter("kind", str, "path", enum=KINDS)],
        request={"application/json": DOCUMENT},
        responses={200: DOCUMENT},
        examples=[OpenApiExample("A budget", EXAMPLE, request_only=True)],
    )
    def post(self, request: Request, kind: str) -> Response:
        """Evaluate a budget, fit, drift or proving document, as `labcal calc` does. Nothing is stored."""
        if kind not in KINDS:
            raise NotFound(f"The kinds are {', '.join(KINDS)}.")
        document: Any = request.data
        return Response(calculate(kind, document))
