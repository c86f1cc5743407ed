"""The template tags and filters of budgets."""
