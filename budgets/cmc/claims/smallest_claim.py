"""Finds the smallest a + b·|x| or √[a² + (b·x)²] that is nowhere below a budget's U."""

from collections.abc import Sequence
from decimal import Decimal

from budgets.cmc.claims.quantities import FLOAT_NOISE
from labcal.quantities.decimals import round_up

NEGLIGIBLE = Decimal("1e-6")


def _slope(points: Sequence[tuple[Decimal, Decimal]]) -> Decimal:
    """Return q of the line p + q·t that is on or above every (t, y) and has the least mean ratio to y."""
    # Imported here, as it would add a third of a second to every command's start.
    from scipy.optimize import linprog

    widest, least = max(t for t, _ in points), min(y for _, y in points)
    if widest == min(t for t, _ in points):
        return Decimal(0)
    # Each row is divided by its y, so that small and large uncertainties weigh alike and no value is tiny.
    steepest = max(t / y for t, y in points)
    rows = [(float(least / y), float(t / y / steepest)) for t, y in points]
    costs = [sum(column) for column in zip(*rows, strict=True)]
    solution = linprog(costs, A_ub=[(-first, -second) for first, second in rows], b_ub=[-1.0] * len(rows))
    share = Decimal(f"{solution.x[1]:.10g}")
    return share / steepest if share > NEGLIGIBLE else Decimal(0)


def smallest_claim(points: Sequence[tuple[Decimal, Decimal]], *, power: int) -> tuple[Decimal, Decimal]:
    """Return (a, b) with two digits each, for `power` 1 (a sum) or 2 (a root sum of squares).

    Each point is (x, U), with U above zero. Only b comes from the solver. It is rounded up, and a is then worked out
    exactly and rounded up, so that neither the solver's tolerance nor a rounding can leave a point uncovered.
    """

    def root(value: Decimal) -> Decimal:
        return value.sqrt() if power == 2 else value

    slope = root(_slope([(abs(x) ** power, expanded**power) for x, expanded in points]))
    b = round_up(Decimal(f"{slope:.7g}"))
    rest = max((expanded * (1 - FLOAT_NOISE / 10)) ** power - (b * abs(x)) ** power for x, expanded in points)
    return round_up(root(max(rest, Decimal(0)))), b
