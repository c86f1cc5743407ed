"""The calculation service beside its peers, on the gauge block of EA-4/02 S4.

    pip install -e . -r benchmarks/requirements.txt
    python benchmarks/calculation.py

labcal is timed from document to whole result through `calculate`: validation, units, second-order terms, coverage,
rounding and every row of the table. The peers get plain numbers in one unit. Contenders take turns within each round,
and each one's best round counts. The exit status is 1 if a target is missed.
"""

import gc
import itertools
import json
import math
import platform
import subprocess
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

import calculation_peers as peers  # noqa: E402

from labcal.gum import calculate, examples, formula  # noqa: E402
from labcal.gum.budget.montecarlo.simulation import thread_count  # noqa: E402

GAUGE_BLOCK = examples.get("ea-s4").document
# u in nm: to first order, as Suncal and GTC give it, and with the second-order term.
FIRST_ORDER_U, FULL_U = 32.18, 34.27
# The high-water mark of the process's own memory. ru_maxrss would count the parent's, from before the fork.
MEMORY_PROBE = """
import json, sys
from labcal.gum import calculate
calculate("budget", json.load(sys.stdin))
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""

# A contender is prepared outside the timing, and what it returns is timed. That gives u in nm, which is checked.
Contender = tuple[Callable[[], Callable[[], float]], float]
serial = itertools.count()


def best_times(rounds: int, *contenders: Contender) -> list[float]:
    """Return each contender's shortest time in seconds. Exit if one gives the wrong u."""
    best = [math.inf] * len(contenders)
    for _ in range(rounds):
        for position, (prepare, expected) in enumerate(contenders):
            work = prepare()
            gc.collect()
            start = time.perf_counter()
            u = work()
            best[position] = min(best[position], time.perf_counter() - start)
            if not math.isclose(u, expected, rel_tol=0.005):
                raise SystemExit(f"Contender {position + 1} gave u = {u} nm, not {expected} nm.")
    return best


def labcal_contender(document: Callable[[], dict[str, Any]]) -> Contender:
    """Return labcal as a contender, on the budget that `document` makes."""

    def prepare() -> Callable[[], float]:
        prepared = document()

        def work() -> float:
            result = calculate("budget", prepared)
            output = result.get("points", [result])[0]["outputs"][0]
            return 1e6 * (output["monte_carlo"] or output)["u"]

        return work

    return prepare, FULL_U


def unseen_budget() -> dict[str, Any]:
    """Return the gauge block with new names each time, so that no cache in labcal or in SymPy has met the model."""
    suffix = f"_{next(serial)}"
    names = {fields["name"]: fields["name"] + suffix for fields in GAUGE_BLOCK["inputs"]}
    inputs = [fields | {"name": names[fields["name"]]} for fields in GAUGE_BLOCK["inputs"]]
    return GAUGE_BLOCK | {"model": formula.rename(GAUGE_BLOCK["model"], names), "inputs": inputs}


def unseen_by_suncal() -> Callable[[], float]:
    model = peers.suncal_model(f"_{next(serial)}")
    return lambda: peers.suncal_budget(model)


def nominals(count: int) -> list[float]:
    return [50 + 50 * step / count for step in range(count)]


def with_points(count: int) -> Contender:
    return labcal_contender(lambda: GAUGE_BLOCK | {"points": [{"L": L, "l_S": L + 20e-6} for L in nominals(count)]})


def with_trials(count: int) -> Contender:
    return labcal_contender(lambda: GAUGE_BLOCK | {"monte_carlo": {"trials": count, "seed": 1}})


def ten_times(contender: Contender) -> Contender:
    """Return a contender that runs ten times, since one short run would win by dodging other processes."""
    prepare, expected = contender

    def prepare_all() -> Callable[[], float]:
        works = [prepare() for _ in range(10)]
        return lambda: max(work() for work in works)

    return prepare_all, expected


def peak_megabytes(document: dict[str, Any]) -> float:
    """Return the peak memory of a new process that simulates the document with 10⁷ trials."""
    text = json.dumps(document | {"monte_carlo": {"trials": 10**7}})
    process = subprocess.run(
        [sys.executable, "-c", MEMORY_PROBE], input=text, text=True, capture_output=True, check=True, cwd=ROOT
    )
    return int(process.stdout) * 1024 / 1e6


def wide_budget(inputs: int, outputs: int) -> dict[str, Any]:
    names = [f"x{number}" for number in range(inputs)]
    return {
        "model": "\n".join(f"y{number} = {' + '.join(names[number:])}" for number in range(outputs)),
        "outputs": [{"name": f"y{number}"} for number in range(outputs)],
        "inputs": [{"name": name, "half_width": 1} for name in names],
    }


def main() -> int:
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "suncal", "gtc", "metrolopy"))
    print(f"Python {platform.python_version()} on {platform.machine()}, {thread_count()} threads; {packages}")
    print("Wall-clock time, best of 7 to 30 interleaved rounds. A tenth is the mean of ten runs in a row.\n")
    print("| Measurement | labcal | Against | Ratio | Target | Met |\n|---|---|---|---|---|---|")
    verdicts = []

    def report(name: str, ours: str, other: str, ratio: str, target: str, met: bool | None) -> None:
        verdicts.append(met)
        print(
            f"| {name} | {ours} | {other} | {ratio} | {target} | {({True: 'yes', False: 'NO'}).get(met, '')} |",
            flush=True,
        )

    def report_speed(name: str, ours: float, peer: str, other: float, target: float | None) -> None:
        goal, met = (f"at least {target}", other / ours >= target) if target else ("", None)
        report(
            name, f"{ours * 1e3:.2f} ms", f"{peer}, {other * 1e3:.1f} ms", f"{other / ours:.1f} × as fast", goal, met
        )

    def report_scaling(name: str, tenfold: Contender, tenth: Contender) -> None:
        large, ten_small = best_times(7, tenfold, ten_times(tenth))
        small = ten_small / 10
        ratio = large / small
        report(
            name,
            f"{large * 1e3:.0f} ms",
            f"a tenth, {small * 1e3:.1f} ms",
            f"{ratio:.1f} × as long",
            "at most 12",
            ratio <= 12,
        )

    ours, other = best_times(30, labcal_contender(unseen_budget), (unseen_by_suncal, FIRST_ORDER_U))
    report_speed("One budget not seen before", ours, "Suncal `calculate_gum`", other, 10)

    gtc = lambda: lambda: peers.gtc_points(nominals(1000)), FIRST_ORDER_U
    ours, other = best_times(10, with_points(1000), gtc)
    report_speed("1,000 points", ours, "GTC loop", other, 2)
    report_scaling("10,000 points", with_points(10_000), with_points(1000))

    metrolopy = lambda: lambda: peers.metrolopy_trials(10**6), FULL_U
    numpy = lambda: lambda: peers.numpy_trials(10**6), FULL_U
    ours, other, plain = best_times(10, with_trials(10**6), metrolopy, numpy)
    report_speed("10⁶ trials with the interval", ours, "MetroloPy", other, 1.25)
    report_speed("10⁶ trials with the interval", ours, "plain NumPy", plain, None)
    report_scaling("10⁷ trials", with_trials(10**7), with_trials(10**6))

    if sys.platform == "linux":
        for name, document in ("S4", GAUGE_BLOCK), ("200 inputs and 4 outputs", wide_budget(200, 4)):
            peak = peak_megabytes(document)
            report(
                f"Peak memory of the process, 10⁷ trials, {name}", f"{peak:.0f} MB", "", "", "under 400 MB", peak < 400
            )
    return int(False in verdicts)


if __name__ == "__main__":
    sys.exit(main())
