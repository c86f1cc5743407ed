"""python -m benchmarks.imports [ROWS]

How long an import holds the write lock, against saving as many records one by one in the same run, on SQLite.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial

import django


def instruments(rows: int) -> str:
    lines = (f"Demo {row % 50},Gauge,Demo maker,SN-{row},2030-01-01" for row in range(rows - 50))
    return "\n".join(["Customer,Description,Manufacturer,Serial number,Due on", *lines])


def standards(rows: int) -> str:
    """Return a CSV of standards. Each has five certificates of nine points, and so makes 51 records."""
    lines = (
        f"S-{standard},Set,g,C-{year},Demo,{year}-01-10,{nominal},{nominal}.00{year % 7},0.01"
        for standard in range(rows // 51)
        for year in range(2018, 2023)
        for nominal in range(1, 10)
    )
    return "\n".join(["Standard,Name,Unit,Certificate,Issuer,Date,Nominal,Value,U", *lines])


def timed(work: Callable[[], object]) -> tuple[float, float]:
    """Return the elapsed seconds and the processor seconds that the work takes."""
    wall, processor = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - wall, time.process_time() - processor


def measure(rows: int | None) -> None:
    from django.core.management import call_command

    from labcal.equipment.models import Customer
    from labcal.lab.core.registry import IMPORT_LAYOUTS
    from labcal.lab.importexport.plan import MAX_WRITTEN, make_plan, open_table
    from labcal.lab.models import Lab, User
    from labcal.lab.services.records import save_record

    call_command("migrate", verbosity=0)
    Lab.objects.get_or_create(pk=1, defaults={"name": "Demo lab"})
    user, rows = User.objects.create(username="demo", roles=["technician"]), rows or MAX_WRITTEN

    def save_one_by_one() -> None:
        for number in range(200):
            save_record(record=Customer(name=f"One {number}"), by=user)

    single = timed(save_one_by_one)[1] / 200
    print(f"{rows} records. Seconds elapsed / of processor time. One record saved alone: {1000 * single:.1f} ms.")
    for kind, sheet in (("instruments", instruments), ("standards", standards)):
        table = open_table(IMPORT_LAYOUTS[kind], sheet(rows).encode(), "demo.csv", {})
        plan = make_plan(IMPORT_LAYOUTS[kind], table, "demo.csv", {})
        steps = {
            "preview": timed(partial(plan.check, user, lambda fraction: None)),
            "write lock": timed(partial(plan.write, user)),
            "again, with no change": timed(partial(make_plan, IMPORT_LAYOUTS[kind], table, "demo.csv", {})),
        }
        if plan.sheet.errors:
            sys.exit(str(plan.sheet.errors[0]))
        print(f"{kind}: " + "; ".join(f"{step} {wall:.1f} / {used:.1f}" for step, (wall, used) in steps.items()))
        print(f"  a record under the lock costs {steps['write lock'][1] / rows / single:.2f} of one saved alone")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(LABCAL_DATA=folder, DJANGO_SETTINGS_MODULE="labcal.settings")
        django.setup()
        measure(int(sys.argv[1]) if len(sys.argv) > 1 else None)
