"""A large lab: the demo lab, with rows that labcal itself wrote copied many times over in SQL.

The copies have the size and shape of real rows, and their own names, numbers and dates. They share one PDF and their
audit entries are not chained, so the lab is for measuring only and does not verify.
"""

from typing import Any

from tests.operations.lab_api import LabApi
from tests.servers import LabServer, wait_for

# The same number at any size, as in a real lab: the larger it is, the rarer they are among its rows.
OPEN_CALIBRATIONS_PER_STATUS = 100
DAYS = 700
KINDS = "ARRAY['Calliper', 'Weight', 'Thermometer', 'Multimeter', 'Gauge block', 'Micrometer', 'Torque wrench']"
SERIAL_NUMBER = "'SN' || upper(left(md5(n::text), 8))"


class Copier:
    """Copies rows many times over, in SQL."""

    def __init__(self, database: Any) -> None:
        self.database = database

    def scalar(self, statement: str) -> Any:
        return self.database.execute(statement).fetchone()[0]

    def copy(self, table: str, originals: str, count: int, **changes: str) -> int:
        """Make `count` copies of the rows that match `originals`, and return the highest id from before.

        `changes` gives SQL for the columns that differ, in which `n` is the number of the copy. If one row matches,
        copy `n` has the returned id plus `n`.
        """
        columns = [column.name for column in self.database.execute(f"SELECT * FROM {table} LIMIT 0").description]
        last = self.scalar(f"SELECT max(id) FROM {table}")
        rows = self.scalar(f"SELECT count(*) FROM {table} WHERE {originals}")
        assert rows, f"{table} has no row with {originals}"
        changes["id"] = f"{last} + {rows} * (n - 1) + original.nth"
        names = ", ".join(f'"{column}"' for column in columns)
        values = ", ".join(changes.get(column, f'original."{column}"') for column in columns)
        self.database.execute(
            f"WITH original AS MATERIALIZED (SELECT *, row_number() OVER () AS nth FROM {table} WHERE {originals})"
            f" INSERT INTO {table} ({names}) SELECT {values} FROM original, generate_series(1, {count}) AS n"
        )
        self.database.execute(f"SELECT setval(pg_get_serial_sequence('{table}', 'id'), max(id)) FROM {table}")
        return last

    def audit(self, label: str, original: int, first: int, count: int, name: str) -> None:
        """Give each copy of a record a copy of the original's first audit entry."""
        entry = self.scalar(
            f"SELECT min(id) FROM lab_auditentry WHERE record_type = '{label}' AND record_id = {original}"
        )
        ids = {"record_id": f"{first} + n", "owner_id": f"{first} + n", "previous_hash": f"md5('{label}' || n)"}
        ids["hash"] = f"md5(n || '{label}')"
        self.copy("lab_auditentry", f"id = {entry}", count, **ids, record_label=name, at=_moment(count))


def _day(count: int) -> str:
    return f"current_date - ({DAYS}::bigint * ({count} - n) / {count})::int"


def _moment(count: int) -> str:
    return f"now() - interval '{DAYS} days' * (({count} - n)::float / {count})"


def _times(count: int) -> dict[str, str]:
    return {"created_at": _moment(count), "updated_at": _moment(count), "external_id": "NULL"}


def _copy_instruments(rows: Copier, lab_api: LabApi, count: int) -> int:
    customers, name = count // 10, "'Demo customer ' || left(md5(n::text), 6)"
    named = {"name": name, "search_text": f"lower({name})"}
    customer = rows.copy("equipment_customer", f"id = {lab_api.customer}", customers, **named, **_times(customers))
    kind = f"({KINDS})[1 + n % 7]"
    first = rows.copy(
        "equipment_instrument",
        f"id = {lab_api.instrument}",
        count,
        customer_id=f"{customer} + 1 + n % {customers}",
        description=kind,
        serial_number=SERIAL_NUMBER,
        asset_number="''",
        search_text=f"lower({kind} || ' demo maker ' || {SERIAL_NUMBER})",
        due_on="current_date - 20 + n % 365",
        **_times(count),
    )
    rows.audit("equipment.instrument", lab_api.instrument, first, count, f"{kind} || ', ' || {SERIAL_NUMBER}")
    return first


def _copy_certified_calibration(rows: Copier, original: int, count: int, instrument: str) -> None:
    common = {"instrument_id": instrument, "calibrated_on": _day(count), **_times(count)}
    first_calibration = rows.copy("certificates_calibration", f"id = {original}", count, **common)
    rows.audit("certificates.calibration", original, first_calibration, count, f"'Job ' || {first_calibration} + n")

    certificate = rows.scalar(f"SELECT id FROM certificates_certificate WHERE calibration_id = {original}")
    serial = f"{rows.scalar('SELECT max(serial) FROM certificates_certificate')} + n"
    number = f"'DEMO-' || lpad(({serial})::text, 6, '0')"
    numbered = {"serial": serial, "number": number, "search_text": f"lower({number})", "token": "md5(n::text)"}
    issued = {"calibration_id": f"{first_calibration} + n", "issued_on": _day(count)}
    first = rows.copy("certificates_certificate", f"id = {certificate}", count, **common, **numbered, **issued)
    rows.audit("certificates.certificate", certificate, first, count, number)

    dated = {"calibrated_on": _day(count)}
    rows.copy(
        "certificates_standarduse", f"certificate_id = {certificate}", count, certificate_id=f"{first} + n", **dated
    )
    rows.copy("cmc_issuedvalue", f"link = '/certificates/{certificate}/'", count, certificate_number=number, **dated)
    job = {"key": f"'certificates.render:' || {first} + n", "title": f"'Rendering ' || {number}"}
    rows.copy("lab_job", f"key = 'certificates.render:{certificate}'", count, **job, due_at=_moment(count))


def generate(lab: LabServer, instruments: int) -> None:
    """Fill the lab with that many instruments, and two calibrations for each.

    All use one standard and one CMC, which is the worst case for the pages of those two.
    """
    lab_api = LabApi(lab.fill_demo().serve_with_gunicorn(1))
    lab.start_worker()
    approved, submitted, sent_back, draft = (
        lab_api.create_submitted(),
        lab_api.create_submitted(),
        lab_api.create_submitted(),
        lab_api.create_draft(),
    )
    lab_api.approve(approved)
    lab_api.call("POST", f"calibrations/{sent_back}/send-back/", {"reason": "Demo: repeat it."}, "manager")
    wait_for(lambda: not lab.query("SELECT 1 FROM lab_job WHERE status IN ('queued', 'running')"), "the certificate")
    lab.kill("worker")
    lab.kill("web")

    with lab.connect() as database:
        # The copies point only to rows that exist, and checking that would take longer than writing them.
        database.execute("SET session_replication_role = replica; SET synchronous_commit = off")
        rows = Copier(database)
        instrument = f"{_copy_instruments(rows, lab_api, instruments)} + 1 + n % {instruments}"
        _copy_certified_calibration(rows, approved, 2 * instruments - 3 * OPEN_CALIBRATIONS_PER_STATUS, instrument)
        for calibration in (sent_back, submitted, draft):
            rows.copy(
                "certificates_calibration",
                f"id = {calibration}",
                OPEN_CALIBRATIONS_PER_STATUS,
                instrument_id=instrument,
            )
        database.execute("VACUUM ANALYZE")
        database.execute("CHECKPOINT")
