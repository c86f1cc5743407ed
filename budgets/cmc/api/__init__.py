"""The REST API of CMCs."""
