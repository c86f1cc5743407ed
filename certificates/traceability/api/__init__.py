"""The REST API for tracing and recalls."""
