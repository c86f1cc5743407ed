"""Whatever is stored exports and imports back the same: no change in its own lab, equal records in an empty one."""

from datetime import date, timedelta
from io import BytesIO
from random import Random

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from budgets.cmc.models import Cmc
from labcal.equipment.models import CertificatePoint, Customer, Instrument, InstrumentType, Standard, StandardRange
from labcal.equipment.models import StandardCertificate as Certificate
from labcal.lab.core.registry import IMPORT_LAYOUTS
from labcal.lab.models.base import BOOKKEEPING_FIELDS
from tests.cmc.factories import ac_matrix, draft_cmc, ends
from tests.equipment.factories import make_certificate, make_customer, make_instrument, make_standard
from tests.importexport.factories import exported, imported

AWKWARD = [
    *("=1+1", "+49 30", "-5", "@SUM(A1)", "'quoted", "'=x", '="007"', '"', 'a "b" c', "a;=b", "a,b", "a\tb", "a | b"),
    *("007", "1.500", "1,500", "1.234,5", "12E4", "1.23457E+11", "3/4", "03/04/2026", "123456789012345678", "0.10"),
    *("Ærø µΩ 温度 🙂", "<b>&amp;</b>", "_x000D_", "#N/A", "TRUE", "---", "sep=;", "[mm]", "Name", "\\", "1 kg"),
]
NUMBERS = ["0.10", "1.500", "2", "1000", "0.000000010", "1.50e-3", "2E+2", "1.0000000000000000010", "12.345"]
KINDS = ("customers", "instrument-types", "instruments", "standards", "cmcs")
MODELS = (Customer, InstrumentType, Instrument, Standard, StandardRange, Certificate, CertificatePoint, Cmc)


def fill(random, author, count=4):
    def text():
        return random.choice([*AWKWARD, ""])

    def lines():
        return random.choice(["\n", "\r\n", "\n\n"]).join(random.sample(AWKWARD, random.randrange(3)))

    def number():
        return random.choice(NUMBERS)

    def size():
        return random.choice([each for each in NUMBERS if len(each) < 15])

    for place, name in enumerate(random.sample(AWKWARD, count)):
        key = random.choice([None, name])
        day = date(2020, 1, 1) + timedelta(days=random.randrange(900))
        customer = make_customer(
            name=name, address=lines(), phone=text(), notes=lines(), external_id=key, due_dates_agreed=place % 2 == 0,
            country=random.choice(["", "NO", "NA"]), language=random.choice(Customer.Language.values),
        )  # fmt: skip
        kind = random.choice([None, InstrumentType.objects.create(name=name, description=lines())])
        make_instrument(
            customer=customer, description=name, instrument_type=kind, serial_number=text(), model=text(),
            due_on=random.choice([None, day]), interval_months=random.choice([None, 6]), is_active=place % 2 == 1,
        )  # fmt: skip
        span = {
            "name": text().replace("\t", ""),
            "low": "-1.0",
            "high": "10 V",
            "specification": "0.01 % * abs(x) + 1 mV",
        }
        ranges = [span | {"parameters": "frequency = 45 Hz to 1 kHz"}, span | {"distribution": "normal", "k": "2.580"}]
        standard = make_standard(
            identifier=name, name=random.choice(AWKWARD), unit="V", notes=lines(), external_id=key, model=text(),
            ranges=ranges[: random.randrange(3)], drift_limit=random.choice(["", "1.500", "5 ppm", "2e-6 * x + 1 µV"]),
        )  # fmt: skip
        for later, adjusted in [(0, False), (0, True), (400, False)][: random.randrange(4)]:
            stated = random.choice(["value", "correction", "error"])
            points = [
                {"nominal": nominal, stated: random.choice(["", "-"]) + number(), "dof": random.choice(["", "12.50"])}
                | {
                    "expanded": number() + random.choice(["", " µV"]),
                    "parameters": random.choice(["", "f = 1.500 kHz"]),
                }
                for nominal in ["-0.0", "1.500", "3000 mV"][: random.randint(1, 3)]
            ]
            make_certificate(
                standard, points, calibrated_on=day + timedelta(days=later), restarts_drift=adjusted, notes=lines(),
                number=random.choice(AWKWARD), unit=random.choice(["V", "mV"]),
                uncertainty_unit=random.choice(["", "mV"]),
            )  # fmt: skip
        claim = random.choice([
            ac_matrix(),
            {"form": "rss", "absolute": size(), "relative": size(), "relative_unit": "1", "lower_inclusive": False},
            {"form": "formula", "formula": "+1 mV + 1e-6 * x",
             "parameters": [ends("-1.0", "2", False, name="t [a]", unit="")]},
            {"form": "span", "at_lower": size(), "at_upper": size(), "absolute_unit": "µV"},
        ])  # fmt: skip
        draft_cmc(author, code=name, method=text(), remarks=lines(), instrument_type=kind, **claim)


def contents():
    """Every stored field, with a linked record by its name."""

    def value(record, field):
        return str(getattr(record, field.name)) if field.is_relation else getattr(record, field.name)

    return [
        {field.name: value(record, field) for field in model._meta.fields if field.name not in BOOKKEEPING_FIELDS}
        for model in MODELS
        for record in sorted(model.objects.all(), key=lambda each: (str(each.audit_root()), each.pk))
    ]


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_an_export_imports_back_the_same(technician, seed, file_format):
    with transaction.atomic():
        fill(Random(seed), technician)
        stored, files = contents(), {kind: exported(kind, file_format) for kind in KINDS}
        for kind, file in files.items():
            assert imported(kind, file, technician) == (0, 0, 4)
        transaction.set_rollback(True)
    for kind, file in files.items():
        assert imported(kind, file, technician) == (4, 0, 0)
    assert contents() == stored


def test_every_layout_takes_part_in_the_round_trip():
    assert set(IMPORT_LAYOUTS) == set(KINDS)


def test_no_exported_cell_is_a_formula(technician):
    for text in AWKWARD:
        make_customer(name=text, notes=text)
    sheet = load_workbook(BytesIO(exported("customers", "xlsx"))).active
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert [cell.value for cell in sheet["A"]][1:4] == AWKWARD[:3]


def test_an_export_makes_no_query_for_each_row(technician):
    fill(Random(1), technician, count=8)
    for kind, most in {"customers": 1, "instruments": 1, "standards": 4, "cmcs": 1}.items():
        with CaptureQueriesContext(connection) as queries:
            exported(kind)
        assert len(queries) == most
