"""The business rules of procedures, calibrations and certificates. Both the pages and the API call these."""
