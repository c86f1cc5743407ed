"""Applies a recall's corrected values of a standard to a budget document.

The evaluation of an open calibration uses this package, and so does `traceability` to recompute issued certificates.
"""
