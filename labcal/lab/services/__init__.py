"""The rules of the lab's own features. Pages and the API call the same functions."""
