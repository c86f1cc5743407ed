"""The pages of budgets and examples."""
