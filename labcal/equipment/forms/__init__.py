"""The forms of customers, instruments and standards."""
