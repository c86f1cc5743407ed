"""The API of customers, instruments and standards."""
