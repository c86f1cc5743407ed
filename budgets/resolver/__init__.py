"""Turns a stored document into one that can be calculated, with its standards and linked budgets. It only reads."""
