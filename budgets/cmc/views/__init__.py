"""The pages of CMCs and the scope."""
