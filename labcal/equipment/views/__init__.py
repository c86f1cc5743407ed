"""The pages of customers, instruments and standards."""
