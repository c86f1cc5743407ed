"""A recall's corrected values of a standard, and how they enter a budget document.

The evaluation of an open calibration uses this package, and so does `traceability` to recompute issued certificates.
"""
