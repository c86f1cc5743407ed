"""Imports records from spreadsheets and exports them.

An app declares a `Layout` for each kind of record, in its `importexport` module.
"""
