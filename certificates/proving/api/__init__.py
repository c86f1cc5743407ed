"""The REST API for provings."""
