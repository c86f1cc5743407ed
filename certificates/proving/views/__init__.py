"""The pages for provings."""
