"""Traces a certificate to its standards and a standard to its certificates, and runs recalls."""
