"""Enters a supplier's Digital Calibration Certificate as a certificate of a standard."""
