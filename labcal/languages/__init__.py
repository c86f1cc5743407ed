"""The languages that certificates print in: one YAML file for each, read by `language.py`."""
