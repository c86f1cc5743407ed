"""The bases that every app's API builds on, and in `views` and `calc` the lab's own API."""
