"""The gauge block of EA-4/02 S4, calculated as each peer is meant to be used. Lengths are in nm, and each returns u."""

import math
from typing import Any

import GTC
import metrolopy
import numpy as np
import suncal

NOMINAL, EXPANSION, REFERENCE, DIFFERENCE = 50e6, 11.5e-6, 50_000_020.0, -94.0
# Name: (distribution, u for a normal one and else the half-width).
INPUTS = {
    "l_S": ("normal", 15.0),
    "dl_D": ("triangular", 30.0),
    "dl": ("normal", 12 / math.sqrt(5)),
    "dl_C": ("uniform", 32.0),
    "dt": ("uniform", 0.05),
    "da": ("triangular", 2e-6),
    "Dt": ("uniform", 0.5),
    "dl_V": ("uniform", 6.7),
}
ESTIMATES = dict.fromkeys(INPUTS, 0.0) | {"l_S": REFERENCE, "dl": DIFFERENCE}
DIVISORS = {"normal": 1.0, "uniform": math.sqrt(3), "triangular": math.sqrt(6)}


def length(x: dict[str, Any], nominal: float = NOMINAL) -> Any:
    return x["l_S"] + x["dl_D"] + x["dl"] + x["dl_C"] - nominal * (EXPANSION * x["dt"] + x["da"] * x["Dt"]) - x["dl_V"]


def suncal_model(suffix: str) -> Any:
    """Return the model, which is built outside the timing and with no units. Both favour Suncal."""
    n = {name: name + suffix for name in [*INPUTS, "L", "al"]}
    model = suncal.Model("l_X = {l_S} + {dl_D} + {dl} + {dl_C} - {L}*({al}*{dt} + {da}*{Dt}) - {dl_V}".format(**n))
    model.var(n["L"]).measure(NOMINAL)
    model.var(n["al"]).measure(EXPANSION)
    for name, (distribution, uncertainty) in INPUTS.items():
        width = {"std": uncertainty} if distribution == "normal" else {"a": uncertainty}
        model.var(n[name]).measure(ESTIMATES[name]).typeb(dist=distribution, **width)
    return model


def suncal_budget(model: Any) -> float:
    return float(model.calculate_gum().uncertainty["l_X"])


def gtc_points(nominals: list[float]) -> float:
    results = []
    for nominal in nominals:
        estimates = ESTIMATES | {"l_S": nominal * 1e6 + 20}
        x = {
            name: GTC.ureal(estimates[name], uncertainty / DIVISORS[kind], label=name)
            for name, (kind, uncertainty) in INPUTS.items()
        }
        y = length(x, nominal * 1e6)
        results.append((y.u, GTC.reporting.k_factor(y.df, 95.45), GTC.reporting.budget(y, trim=0)))
    return float(results[0][0])


def metrolopy_trials(trials: int) -> float:
    shapes = {"uniform": metrolopy.UniformDist, "triangular": metrolopy.TriangularDist}
    x = {
        name: metrolopy.gummy(ESTIMATES[name], uncertainty)
        if kind == "normal"
        else metrolopy.gummy(shapes[kind](ESTIMATES[name], half_width=uncertainty))
        for name, (kind, uncertainty) in INPUTS.items()
    }
    y = length(x)
    y.p, y.cimethod = 0.95, "symmetric"
    y.sim(trials)
    low, high = y.cisim
    assert low < y.xsim < high
    return float(y.usim)


def numpy_trials(trials: int) -> float:
    generator = np.random.default_rng(1)
    draws = {
        "normal": lambda x, u: generator.normal(x, u, trials),
        "uniform": lambda x, a: generator.uniform(x - a, x + a, trials),
        "triangular": lambda x, a: generator.triangular(x - a, x, x + a, trials),
    }
    y = length({name: draws[kind](ESTIMATES[name], uncertainty) for name, (kind, uncertainty) in INPUTS.items()})
    low, high = np.quantile(y, [0.025, 0.975])
    assert low < y.mean() < high
    return float(y.std(ddof=1))
