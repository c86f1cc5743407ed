"""The calculation service: measurement uncertainty by EA-4/02, the GUM and its Monte Carlo supplement."""

from labcal.errors import InputError
from labcal.gum.service import calculate

__all__ = ["InputError", "calculate"]
