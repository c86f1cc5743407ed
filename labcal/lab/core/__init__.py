"""The rules beneath every app: rights, the acting user, transactions, errors, guards and the registry. No models."""
