"""The models of CMCs and their evidence."""

from budgets.cmc.models.cmc import Cmc, Comment
from budgets.cmc.models.evidence import Comparison, IssuedValue, SupportCheck

__all__ = ["Cmc", "Comment", "Comparison", "IssuedValue", "SupportCheck"]
