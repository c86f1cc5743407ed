"""Time `labcal demo` against that of the first release. It needs the git history, and exits with 1 if too slow."""

import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from io import BytesIO
from pathlib import Path

ROOT = Path(__file__).parent.parent
FIRST_RELEASE = "b818255"
ROUNDS = 5
MAX_RATIO = 2 / 3


def demo_seconds(source: Path) -> float:
    """Return the wall-clock time that the source in this folder takes to build a demo lab on SQLite."""
    with tempfile.TemporaryDirectory() as data:
        environment = os.environ | {"LABCAL_DATA": data, "PYTHONPATH": str(source), "DATABASE_URL": "", "REDIS_URL": ""}
        # An installation has its bytecode, so both sides get theirs in the first round.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        started = time.perf_counter()
        command = [sys.executable, "-m", "labcal", "demo"]
        subprocess.run(command, cwd=source, env=environment, check=True, capture_output=True)
        return time.perf_counter() - started


def main() -> int:
    with tempfile.TemporaryDirectory() as released:
        archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, check=True, capture_output=True).stdout
        with tarfile.open(fileobj=BytesIO(archive)) as files:
            files.extractall(released, filter="data")
        rounds = [(demo_seconds(Path(released)), demo_seconds(ROOT)) for _ in range(ROUNDS)]
    before, now = (statistics.median(times) for times in zip(*rounds, strict=True))
    print(f"First release {before:.1f} s, now {now:.1f} s: a ratio of {now / before:.2f} (at most {MAX_RATIO:.2f})")
    return 0 if now / before <= MAX_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
