"""Calculates a calibration's results from today's records, with its warnings and blockers.

A reading passes through the modules in this order. `layout` says which cells a section has, and `cells` reads their
text. `parsing` turns that text into numbers. `point` builds the point's budget document and calculates it. `reported`
gives the figures that the certificate prints. `calibration` does all this for every point.
"""

from certificates.evaluation.calibration import EvaluatedSection, Evaluation, evaluate, evaluation_as_issued

__all__ = ["EvaluatedSection", "Evaluation", "evaluate", "evaluation_as_issued"]
