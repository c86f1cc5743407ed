import json
from datetime import date
from functools import partial
from importlib.resources import files
from pathlib import Path

import pytest
from dcclib.validation import SchematronValidator
from lxml import etree

from certificates.output import certificate_dcc
from labcal.dcc import read_dcc
from tests.output import samples

# dcclib 0.3 carries PTB's schema, and those that it imports under relative paths.
PACKAGED_SCHEMA = files("dcclib.validation") / "schema" / "dcc" / "v3.3.0.xsd"
SCHEMAS = Path(__file__).resolve().parents[3] / "shared" / "dcc" / "schema"
VERDICTS = {"conditional-pass": "conditionalPass", "conditional-fail": "conditionalFail"}


def bare():
    return samples.calliper(
        lab={"name": "Demo", "country": "SE"}, customer={"name": "Demo"}, conditions=[], standards=[], language="hu"
    )


CASES = [*samples.ALL, bare, partial(samples.thermometer, language="nb")]


class LocalSchemas(etree.Resolver):
    def resolve(self, url, _, context):
        file = json.loads((SCHEMAS / "locations.json").read_text()).get(url)
        return self.resolve_filename(str(SCHEMAS / file), context) if file else None


@pytest.fixture(scope="module")
def schema():
    parser = etree.XMLParser(no_network=True)
    if PACKAGED_SCHEMA.is_file():
        return etree.XMLSchema(etree.parse(str(PACKAGED_SCHEMA), parser))
    if not SCHEMAS.exists():
        pytest.skip("PTB's schema is neither in this version of dcclib nor beside the repository.")
    parser.resolvers.add(LocalSchemas())
    return etree.XMLSchema(etree.parse(SCHEMAS / "dcc" / "v3.3.0" / "dcc.xsd", parser))


@pytest.mark.parametrize("sample", CASES)
def test_the_dcc_validates_against_ptb_s_schema(sample, schema):
    assert schema.validate(etree.fromstring(certificate_dcc(sample()))), schema.error_log


@pytest.mark.parametrize("sample", CASES)
def test_the_dcc_passes_ptb_s_schematron_rules_with_no_warning(sample):
    result = SchematronValidator.for_dcc().validate_tree(etree.fromstring(certificate_dcc(sample())))
    assert [
        each.text for each in (*result.failed_assertions, *result.successful_reports) if each.role != "information"
    ] == []


@pytest.mark.parametrize("sample", CASES)
def test_every_value_limit_and_verdict_reads_back(sample):
    snapshot = sample()
    certificate = read_dcc(certificate_dcc(snapshot))
    assert certificate.warnings == []
    for section, result in zip(snapshot.sections, certificate.results, strict=True):
        rows = [
            (column, row) for column in result.quantities if column.has_uncertainty for row in range(len(column.values))
        ]
        assert result.as_found == (section.stage == "as-found")
        for point, (column, row) in zip(section.points, rows, strict=True):
            assert column.values[row] == point.y
            if point.interval:
                assert (column.interval_min[row], column.interval_max[row]) == (
                    point.interval.lower,
                    point.interval.upper,
                )
            elif float(point.k) >= 1:
                assert (column.expanded_uncertainties[row], column.k[row]) == (point.U, point.k)
            expected = {
                f"basic_{kind}Limit{side.capitalize()}": value
                for kind in ("tolerance", "acceptance")
                for side, value in getattr(point, kind) or ()
                if value is not None
            }
            assert {name: limit.values[row] for name, limit in column.limits.items()} == expected
            assert (column.conformity_as_written[row] if point.verdict else None) == VERDICTS.get(
                point.verdict, point.verdict
            )


def test_an_amendments_number_dates_and_item_read_back():
    certificate = read_dcc(certificate_dcc(samples.amended()))
    assert (certificate.certificate_number, certificate.previous_certificate) == ("2026-0057", "2026-0042")
    assert (certificate.calibration_date, certificate.recalibration_date) == (date(2026, 3, 4), None)
    assert certificate.items[0].serial_number == "W-0193"


def test_markup_stays_text():
    root = etree.fromstring(certificate_dcc(samples.marked_up()))
    assert root.findtext(".//{*}uniqueIdentifier") == samples.MARKUP.removesuffix(" \x07")
    assert not list(root.iter("{*}b", "{*}img"))
