"""How long a certificate takes, against WeasyPrint on a bare table of the same rows.

    python benchmarks/certificate.py

A certificate is all that the worker does with a snapshot: the DCC, the PDF/A-3 and the seal. The bare table has the
text of the certificate's result cells in an unstyled <table>, with WeasyPrint's defaults. Times are processor seconds,
the best of a few runs after one to warm up, with the two short jobs taking turns. Memory is this process's peak.
"""

import gc
import os
import platform
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import django
import lxml.html
import weasyprint

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from certificates.output import certificate_dcc, certificate_pdf, seal
from certificates.output.results import result_table
from certificates.output.wording import language_of, numbered_sections
from certificates.snapshot import Snapshot
from tests.output import samples


def meter(points: int) -> Snapshot:
    section = samples.meter_section("DC voltage", "V", "1000", points, digit="0.001")
    return samples.snapshot([section], decision_rule=samples.FOUR_STATE)


def issue(snapshot: Snapshot, keys: Path) -> bytes:
    return seal(certificate_pdf(snapshot, dcc=certificate_dcc(snapshot)), key_folder=keys, lab_name=snapshot.lab.name)


def bare_table(snapshot: Snapshot) -> str:
    words = language_of(snapshot)
    table = lxml.html.fromstring(
        f"<div>{result_table(snapshot, next(numbered_sections(snapshot, words)), words, {})}</div>"
    )
    rows = table.xpath("//tbody/tr")
    cells = ("".join(f"<td>{' '.join(cell.text_content().split())}</td>" for cell in row) for row in rows)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>"


def seconds(job: Callable[[], object]) -> float:
    gc.collect()
    start = time.process_time()
    job()
    return time.process_time() - start


def measure(folder: Path) -> bool:
    short = meter(200)
    bare = bare_table(short)
    jobs = (lambda: weasyprint.HTML(string=bare).write_pdf(), lambda: issue(short, folder))
    turns = [list(map(seconds, jobs)) for _ in range(5)]
    bare_time, short_time = (min(times) for times in zip(*turns[1:], strict=True))
    long = meter(2000)
    long_time = min(seconds(lambda: issue(long, folder)) for _ in range(2))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)

    print(f"Python {platform.python_version()}, WeasyPrint {weasyprint.__version__}, {platform.machine()}")
    print(f"bare table of 200 rows {bare_time:.2f} s; 200 points {short_time:.2f} s; 2000 points {long_time:.2f} s")
    figures = [
        ("200 points / bare table", short_time / bare_time, 1.5),
        ("2000 points / 200 points", long_time / short_time, 12),
        ("peak memory / GB", peak, 1),
    ]
    for name, value, target in figures:
        print(f"{name:26}{value:6.2f}   target ≤ {target:<5}{'met' if value <= target else 'MISSED'}")
    return all(value <= target for _, value, target in figures)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as data:
        os.environ |= {"LABCAL_DATA": data, "DJANGO_SETTINGS_MODULE": "labcal.settings"}
        django.setup()
        sys.exit(0 if measure(Path(data)) else 1)
