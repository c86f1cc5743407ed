from datetime import date

import pytest

from labcal.dcc import DccError, main_quantity, read_dcc

VOLT = r"\volt"


def tag(name, *content, **attributes):
    written = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{written}>{''.join(content)}</{name}>"


def named(text):
    return tag("name", tag("content", text))


def document(data, *, version="3.2.1", day="2026-03-04+01:00", conditions=""):
    core = tag("coreData", tag("uniqueIdentifier", " Demo 1 "), tag("endPerformanceDate", day))
    lab = tag("calibrationLaboratory", tag("contact", named("Demo <b>µ</b> lab")))
    results = tag("results", tag("result", named("Demo"), tag("data", data)))
    return tag(
        "digitalCalibrationCertificate",
        tag("administrativeData", core, lab),
        tag("measurementResults", tag("measurementResult", conditions, results)),
        xmlns="https://ptb.de/dcc",
        schemaVersion=version,
        **{"xmlns:si": "https://ptb.de/si"},
    )


def read(data, **options):
    return read_dcc(document(data, **options).encode())


def si(name, **children):
    return tag(f"si:{name}", *(text if key == "inner" else tag(f"si:{key}", text) for key, text in children.items()))


def real(value, inner="", unit=VOLT):
    return si("real", value=value, unit=unit, inner=inner)


def column(values, uncertainties="0.1", k="2", unit=VOLT):
    uncertainty = si("expandedUncXMLList", uncertaintyXMLList=uncertainties, coverageFactorXMLList=k)
    return tag("quantity", si("realListXMLList", valueXMLList=values, unitXMLList=unit, inner=uncertainty))


OLDER = si("expandedUnc", uncertainty="0.10", coverageFactor="2")
NEWER = si("expandedMU", valueExpandedMU="0.10", coverageFactor="2")
BARE = si("real", value="1.0")
MISSPELT = si("listMeasurementUncertaintyUnivariate", measurementUncertaintyUnivaraite=NEWER)
LISTED = si("expandedMUXMLList", valueExpandedMUXMLList="0.10", coverageFactorXMLList="2")


@pytest.mark.parametrize(
    "form",
    [
        real("1.0", OLDER),
        real("1.0", tag("si:measurementUncertaintyUnivariate", NEWER)),
        si("hybrid", inner=real("1.0", OLDER) + real("1000", unit=r"\milli\volt")),
        si("list", inner=si("realList", listUnit=VOLT, listUnivariateUnc=OLDER, inner=BARE)),
        si("list", inner=si("realList", listUnit=VOLT, inner=MISSPELT + BARE)),
        si("realListXMLList", valueXMLList="\n1.0 ", unitXMLList=VOLT, measurementUncertaintyUnivariateXMLList=LISTED),
    ],
)
def test_every_form_of_uncertainty_reads_alike(form):
    certificate = read(tag("quantity", form), version="2.4.0")
    (quantity,) = certificate.results[0].quantities
    assert (quantity.values, quantity.unit, quantity.expanded_uncertainties, quantity.k) == (
        ["1.0"],
        VOLT,
        ["0.10"],
        ["2"],
    )
    assert certificate.warnings == []


def test_a_standard_uncertainty_is_not_taken_for_an_expanded_one():
    [found] = read(tag("quantity", si("constant", value="1", unit=VOLT, uncertainty="0.1"))).results[0].quantities
    assert (found.standard_uncertainties, found.expanded_uncertainties) == (["0.1"], None)


def test_k_and_the_unit_may_differ_from_point_to_point():
    [found] = read(column("1 2", k="2 2.13", unit=r"\volt \milli\volt")).results[0].quantities
    assert (found.k, found.units) == (["2", "2.13"], [VOLT, r"\milli\volt"])


def test_a_table_written_row_by_row_becomes_columns():
    rows = [
        tag(
            "list",
            tag("quantity", named("Nominal"), real(nominal)),
            tag("quantity", named("Error"), real(error, inner)),
        )
        for nominal, error, inner in (("1", "0.01", OLDER), ("2", "0.02", ""))
    ]
    nominal, error = read("".join(rows)).results[0].quantities
    assert (nominal.values, error.values, error.expanded_uncertainties) == (
        ["1", "2"],
        ["0.01", "0.02"],
        ["0.10", None],
    )


def status(word):
    return tag("influenceConditions", tag("influenceCondition", tag("status", word), tag("data", tag("text"))))


def test_of_two_tables_the_one_after_adjustment_is_offered_first():
    tables = tag("list", column("1"), status("beforeAdjustment")) + tag("list", column("2"), status("afterAdjustment"))
    (result,) = read(tables).results
    assert result.quantities[main_quantity(result.quantities)].values == ["2"]
    assert result.quantities[0].status == "beforeAdjustment"


def test_a_status_with_no_values_of_its_own_describes_the_results():
    assert read(column("1"), conditions=status("beforeRepair")).results[0].as_found


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        (column("1 2 3", "0.1 0.2"), "2 entries of <uncertaintyXMLList> for 3 values"),
        (column("1 NaN"), "Entry 2 of <valueXMLList>, “NaN”, is not a number"),
        (column("1", "-0.1"), "not a number of zero or more"),
        (column("1", unit=r"\milli\furlong"), "is not a D-SI unit"),
        (tag("quantity", BARE), "has no unit"),
        (tag("quantity", si("complex", valueReal="1")), "<complex> is not read"),
        (
            tag(
                "quantity", si("hybrid", inner=real("1") + si("realListXMLList", valueXMLList="1 2", unitXMLList=VOLT))
            ),
            "other unit",
        ),
    ],
)
def test_what_cannot_be_read_is_listed(data, problem):
    (found,) = read(data).warnings
    assert problem in found.message.text


def test_a_bad_date_and_an_unknown_version_are_said():
    messages = " ".join(
        problem.message.text for problem in read(column("1"), day="03/04/2026", version="4.0.0").warnings
    )
    assert "“03/04/2026”, which is not a date" in messages
    assert "schema version is 4.0.0" in messages


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [("utf-8", "utf-8-sig"), ("utf-8", "utf-16"), ("windows-1252", "cp1252"), ("utf-8", "utf-8")],
)
def test_the_encoding_and_an_envelope_change_nothing(declared, encoding):
    text = f'\n<?xml version="1.0" encoding="{declared}"?><Signature>{document(column("1"))}</Signature>'
    certificate = read_dcc(text.encode(encoding))
    assert (certificate.certificate_number, certificate.lab_name) == ("Demo 1", "Demo µ lab")
    assert certificate.calibration_date == date(2026, 3, 4)


def test_entities_are_refused_and_no_file_is_read_through_one(tmp_path):
    private = tmp_path / "private.txt"
    private.write_text("<unclosed")
    for definition in ('"text"', f'SYSTEM "{private.as_uri()}"'):
        with pytest.raises(DccError, match="uses XML entities"):
            read_dcc(f"<!DOCTYPE d [<!ENTITY e {definition}>]>{document(tag('text', '&e;'))}".encode())


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "empty"), (b"a,b", "not XML"), (b"<a><b></a>", "line 1"), (b"<html/>", "its root is <html>")],
)
def test_another_kind_of_file_is_refused_with_the_cause(data, cause):
    with pytest.raises(DccError, match=cause):
        read_dcc(data)
