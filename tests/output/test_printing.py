import base64
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

import pytest
from PIL import Image
from pypdf import PdfReader
from pypdf.generic import BooleanObject

from certificates.output import certificate_pdf
from labcal.pdf import render_pdf
from labcal.pdf.fetching import OwnFilesOnly
from labcal.quantities import printing
from tests.output import samples
from tests.output.reading import pages


def report(subtitle, **context):
    return render_pdf("pdf/report.html", {"title": "Report", "lab": {"name": "Demo"}, "subtitle": subtitle} | context)


def test_each_sign_is_extracted_as_the_character_that_was_typed():
    signs = "\u00b5\u03bc\u2126\u03a9νδ±°⁻⁶−őű1\u202f2Ж≤∞†"
    assert signs in PdfReader(BytesIO(report(signs))).pages[0].extract_text()


def test_several_threads_each_get_their_own_document():
    with ThreadPoolExecutor(3) as pool:
        documents = list(pool.map(report, ["first", "second", "third"]))
    assert [word in pages(pdf)[0] for word, pdf in zip(["first", "second", "third"], documents, strict=True)] == [
        True
    ] * 3


def test_only_files_inside_the_static_folder_are_served(tmp_path):
    static = tmp_path / "static"
    static.mkdir()
    (static / "own.css").write_text("own")
    (tmp_path / "other.css").write_text("other")
    fetcher = OwnFilesOnly(static)
    assert fetcher.fetch((static / "own.css").as_uri()).read() == b"own"
    for url in (
        (tmp_path / "other.css").as_uri(),
        f"{static.as_uri()}/../other.css",
        f"{static.as_uri()}/%2e%2e/other.css",
    ):
        with pytest.raises(ValueError, match="own static files"):
            fetcher.fetch(url)


def test_a_logo_prints_but_cannot_pull_in_another_file(tmp_path):
    drawing = '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="40"><text y="20">{}</text>{}</svg>'
    (tmp_path / "other.svg").write_text(drawing.format("Outside", ""))
    logo = drawing.format("Logo", f'<image href="{(tmp_path / "other.svg").as_uri()}" width="200" height="40"/>')
    printed = pages(report("", logo="data:image/svg+xml;base64," + base64.b64encode(logo.encode()).decode()))[0]
    assert "Logo" in printed
    assert "Outside" not in printed


def test_a_logo_is_embedded_as_pdf_a_allows():
    file = BytesIO()
    Image.new("RGBA", (60, 20)).save(file, "PNG")
    pdf = report("", logo="data:image/png;base64," + base64.b64encode(file.getvalue()).decode())
    [image] = (each.indirect_reference.get_object() for each in PdfReader(BytesIO(pdf)).pages[0].images)
    assert image["/Interpolate"] == BooleanObject(False)
    assert image["/ColorSpace"] == "/DeviceRGB"  # the output intent is sRGB


def test_a_wide_table_stays_inside_the_margins():
    starts = []

    def note(text, page_matrix, text_matrix, *_):
        starts.append((text.strip(), text_matrix[4] * page_matrix[0] + page_matrix[4]))

    PdfReader(BytesIO(certificate_pdf(samples.wide(), dcc=None))).pages[1].extract_text(visitor_text=note)
    assert any("Verdict" in text for text, _ in starts)
    assert 170 < max(x for _, x in starts) / 72 * 25.4 < 192


def test_a_long_table_repeats_its_heading():
    section = samples.meter_section("DC voltage", "V", "80", 80, digit="0.001")
    printed = pages(certificate_pdf(samples.snapshot([section]), dcc=None))
    with_rows = [page for page in printed if "80 V range" in page]
    assert len(with_rows) > 1
    assert all("DC voltage" in page and "Indication" in page for page in with_rows)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("0.10", "0,10"),
        ("-0.050", "−0,050"),
        ("+5", "5"),
        ("-0.0", "0,0"),
        ("1.0E-7", "0,00000010"),
        ("1.5e3", "1,5×10³"),
        ("1" * 30 + ".5", "1" * 30 + ",5"),
    ],
)
def test_a_number_prints_with_exactly_its_digits(given, expected):
    assert printing.print_number(given, ",") == expected


def test_aligned_numbers_have_their_decimal_marks_in_one_place():
    shown = [
        each.replace("\u2007", "_").replace("\u2008", "'")
        for each in printing.align_numbers(["−1.5", "100", "0.025", ""])
    ]
    assert shown == ["_−1.5__", "100'___", "__0.025", ""]


def test_a_machine_without_the_font_subsetter_logs_nothing_for_a_pdf(monkeypatch, caplog):
    monkeypatch.setattr("weasyprint.pdf.fonts.harfbuzz_subset", None)
    assert pages(report("Fonts"))
    assert [record.getMessage() for record in caplog.records if record.levelname == "WARNING"] == []
