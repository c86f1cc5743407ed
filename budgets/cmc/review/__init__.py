"""Compares a claim with its supporting budget, with the standards as they are on a given day."""
