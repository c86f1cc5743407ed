"""A calibration's results as they are today, and what stands between it and a certificate."""

from certificates.evaluation.whole import EvaluatedSection, Evaluation, as_issued, evaluate

__all__ = ["EvaluatedSection", "Evaluation", "as_issued", "evaluate"]
