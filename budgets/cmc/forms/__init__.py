"""The forms of a CMC, of its supporting budget, and of the steps of its review."""
