"""The pages for tracing and recalls."""
