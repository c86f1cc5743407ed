import re
from base64 import b64encode
from io import BytesIO

import pytest
from pypdf import PdfReader

from certificates.output import certificate_dcc, certificate_pdf, label_pdf
from tests.output import samples
from tests.output.reading import issued, pages, text_of


def text(sample):
    return " ".join(pages(issued(sample)))


@pytest.mark.parametrize(
    "expected",
    [
        "Calibration certificate",
        "Demo Street 1",
        "Demo Pharma",
        "Hungary",
        "W-0193",
        "no visible damage",
        "CP-01, revision 3",
        "Deviations from the method None",
        "2 March 2026",
        "4 March 2026",
        "6 March 2026",
        "(20.3 ± 0.5) °C",
        "N-2025-118",
        "(10000.025 ± 0.059) g",
        "k = 2.00, which for a normal distribution gives a coverage probability of approximately 95 %",
        "apply only to the item",
        "Demo manager",
        "OIML R 111, class M1",
        "Guard band w = U",
        "CAL 000",
    ],
)
def test_the_weight_of_ea_4_02_s2_carries_what_iso_17025_asks(expected):
    assert expected in text(samples.weight)


def test_relative_uncertainty_is_rounded_up_and_is_not_in_ppm():
    # 0.059 g of 10000.025 g is 5.89999 µg/g.
    assert "µg/g" in text(samples.weight)
    assert "± 0.059 5.9 2.00" in text(samples.weight)


def test_the_annex_has_the_rows_of_the_published_budget():
    assert re.search(r"0\.00866 g rectangular", text(samples.weight))
    assert "10000.005 g 0.0225 g normal" in text(samples.weight)


def test_every_page_has_the_number_and_its_place_and_the_last_is_marked():
    printed = pages(issued(samples.multimeter))
    for place, page in enumerate(printed, start=1):
        assert "2026-0042" in page
        assert f"Page {place} of {len(printed)}" in page
        assert ("End of certificate" in page) == (place == len(printed))


def test_every_point_prints_with_its_reported_digits_and_its_verdict():
    printed = text(samples.multimeter).replace("−", "-")
    for point in (point for section in samples.multimeter().sections for point in section.points):
        row = re.escape(f"{point.reference} {point.indication} {point.y} ± {point.U} {point.k}")
        assert re.search(rf"{row}[^A-Z]*{point.verdict.replace('-', ' ').capitalize()}", printed)


def test_each_coverage_method_used_has_its_note():
    assert "trapezoidal distribution" in text(samples.calliper)
    assert "normal distribution" not in text(samples.calliper)
    for expected in (
        "normal distribution",
        "rectangular distribution",
        "distribution with effective degrees of freedom",
    ):
        assert expected in text(samples.multimeter)
    interval = samples.unusual().sections[0].points[3].interval
    for expected in (
        "Monte Carlo",
        f"{interval.lower} … {interval.upper}",
        "approximately 99.7 %",
        "probability of 99 %",
    ):
        assert expected in text(samples.unusual)


def test_an_asymmetric_interval_is_nowhere_stated_as_plus_or_minus():
    point = samples.unusual().sections[0].points[3]
    assert f"= {point.y} psi [{point.interval.lower} psi; {point.interval.upper} psi]" in text(samples.unusual)
    assert f"{point.y} ± {point.U}" not in text(samples.unusual)


def test_points_outside_the_scope_are_marked_and_ppm_is_not_printed():
    assert "outside the laboratory’s accredited scope (no. 26–27)." in text(samples.multimeter)
    assert "ppm" not in text(samples.multimeter)
    assert "500 × 10⁻⁶ of reading" in text(samples.multimeter)


def test_with_no_point_inside_the_scope_the_accreditation_is_not_mentioned():
    only = samples.point(samples.comparison("1", 0, "V", expanded=0.1, resolution=0.01), accredited=False)
    snapshot = samples.snapshot([samples.section([only], unit="V")])
    printed = text_of(snapshot)
    assert "not covered by accreditation" in printed
    assert "CAL 000" not in printed
    assert b"CAL 000" not in certificate_dcc(snapshot)


@pytest.mark.parametrize("accredited", [True, False])
def test_the_accreditation_mark_prints_only_with_a_point_inside_the_scope(accredited):
    mark = b'<svg xmlns="http://www.w3.org/2000/svg" width="90" height="40"><text y="20">Emblem</text></svg>'
    lab = {
        "name": "Demo",
        "accreditation_number": "0",
        "accreditation_mark": "data:image/svg+xml;base64," + b64encode(mark).decode(),
    }
    only = samples.point(samples.comparison("1", 0, "V", expanded=0.1, resolution=0.01), accredited=accredited)
    assert ("Emblem" in text_of(samples.snapshot([samples.section([only], unit="V")], lab=lab))) == accredited


def test_the_first_page_is_the_cover_and_gives_the_outcome():
    cover = pages(issued(samples.multimeter))[0]
    assert "Pass: 35 of 45 · Conditional pass: 5 of 45 · Fail: 5 of 45" in cover
    assert "Method" not in cover
    assert "Authorised by" in pages(issued(samples.marked_up))[0]


def test_verdicts_are_counted_apart_before_and_after_adjustment():
    assert "Fail: 1 of 5 (no. 5)" in text(samples.thermometer)
    assert "After adjustment (as left) Pass: 5 of 5 (no. 6–10)" in text(samples.thermometer)


def test_a_due_date_prints_only_if_agreed():
    assert "5 March 2027, as agreed" in text(samples.thermometer)
    assert "Next calibration" not in text(samples.weight)
    assert "Due 5 Mar 2027" in pages(label_pdf(samples.thermometer()))[0]
    assert "Due" not in pages(label_pdf(samples.weight()))[0]


def test_with_no_rule_there_is_no_statement_of_conformity():
    assert "conformity" not in text(samples.calliper)


def test_an_amendment_names_what_it_replaces_and_why():
    assert "replaces certificate no. 2026-0042 of 6 March 2026" in pages(issued(samples.amended))[0]
    assert "Two digits were transposed" in text(samples.amended)


def test_a_proving_shows_its_runs_and_the_curve():
    assert "3500.1; 3499.9; 3500.0; 3500.2; 3499.8" in text(samples.proving)
    assert "Left out: 3493.0 (air in the line)" in text(samples.proving)
    assert "The meter’s curve" in text(samples.proving)


def test_a_draft_says_so_on_every_page_and_names_no_authoriser():
    printed = pages(certificate_pdf(samples.calliper(), dcc=None, draft=True))
    assert all("Draft: not authorised and not valid" in page for page in printed)
    assert "Demo manager" not in " ".join(printed)
    assert "Draft" not in text(samples.calliper)


def test_markup_prints_as_text_and_a_long_remark_is_whole():
    printed = text(samples.marked_up)
    assert printed.count('<b>x</b> & "y"') > 25
    assert "&amp;" not in printed
    assert "&lt;" not in printed
    assert printed.count("W") >= 300
    assert "The last word." in printed


def test_danish_has_its_own_numbers_dates_and_terms():
    printed = text_of(samples.weight(language="da"))
    for expected in ("(10000,025 ± 0,059) g", "4. marts 2026", "Ekspanderet usikkerhed", "dækningsfaktor", "Side 1 af"):
        assert expected in printed


def test_the_file_declares_pdf_a_3_embeds_its_fonts_and_holds_the_dcc():
    reader = PdfReader(BytesIO(issued(samples.weight)))
    assert re.search(rb'part(="|>)3', reader.root_object["/Metadata"].get_data())
    assert reader.root_object["/OutputIntents"][0]["/S"] == "/GTS_PDFA1"
    assert reader.attachments["2026-0042.xml"] == [certificate_dcc(samples.weight())]
    assert reader.root_object["/AF"][0].get_object()["/AFRelationship"] == "/Data"
    for page in reader.pages:
        for font in page["/Resources"]["/Font"].values():
            assert "Labcal" in font.get_object()["/BaseFont"]
            assert "/FontFile2" in font.get_object()["/DescendantFonts"][0].get_object()["/FontDescriptor"]


def test_the_label_is_one_page_and_points_to_the_certificate_unless_all_was_left_passing():
    assert len(pages(label_pdf(samples.marked_up()))) == 1
    assert "See the certificate" in pages(label_pdf(samples.multimeter()))[0]
    assert "See the certificate" not in pages(label_pdf(samples.thermometer()))[0]
