import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from labcal.equipment.models import Customer, Instrument, Standard
from tests.equipment.factories import (
    days_ago,
    make_calibrator,
    make_instrument,
    make_instrument_type,
    make_reference_weight,
    make_standard,
    take_out_of_service,
)
from tests.queries import queries_of

NEW_STANDARD = {"identifier": "M-1", "name": "Weight", "unit": "g", "interpolation": "none", "stated_as": "value"}
CERTIFICATE = {"issuer": "Institute", "number": "A-1", "calibrated_on": "2025-01-01", "stated_as": "value"}


@pytest.fixture
def client(pages, technician):
    return pages(technician)


def test_a_standard_can_be_added_without_its_certificate_and_deleted_again(client):
    page = client.post("/standards/new/", NEW_STANDARD, follow=True)
    assert "No certificate yet" in page.text
    take_out_of_service(standard := Standard.objects.get())
    client.post(f"/standards/{standard.pk}/delete/")
    assert not Standard.objects.exists()


def test_an_error_in_the_grid_loses_neither_the_cells_nor_the_file(client):
    grid = {
        "points-nominal": ["10", "", "20"],
        "points-stated": ["10.10", "", "2O.1"],
        "points-expanded": ["1", "", "1"],
    }
    sent = {**NEW_STANDARD, **CERTIFICATE, **grid}
    page = client.post("/standards/new/", {**sent, "file": SimpleUploadedFile("scan.pdf", b"%PDF")})
    form = page.context["form"]
    assert list(form.grid.errors) == [(1, "stated")]
    assert all(text in page.text for text in ('value="10.10"', 'value="2O.1"', "scan.pdf is kept"))
    assert not Standard.objects.exists()

    client.post(
        "/standards/new/", {**sent, "points-stated": ["10.10", "", "20.1"], "kept_file": form["kept_file"].value()}
    )
    certificate = Standard.objects.get().certificates.get()
    assert client.get(f"/standards/certificates/{certificate.pk}/file/").getvalue() == b"%PDF"


def test_an_empty_unit_box_means_the_standards_unit(client):
    gauge_blocks = make_standard(unit="mm")
    grid = {"points-nominal": "50", "points-stated": "20", "points-expanded": "0.00003", "points_unit": "nm"}
    client.post(f"/standards/{gauge_blocks.pk}/certificate/", {**CERTIFICATE, **grid, "stated_as": "correction"})
    point = client.get(gauge_blocks.get_absolute_url()).context["points"][0]
    assert (point["value"], point["expanded"]) == ("50.000\u202f020 mm", "0.000\u202f03 mm")


def test_ranges_are_edited_in_a_grid(client):
    calibrator = make_calibrator()
    grid = {"ranges-low": "0", "ranges-high": "10", "ranges-specification": "1 mV", "ranges-k": "2"}
    assert (
        "mend the marked ranges" in client.post(f"/standards/{calibrator.pk}/ranges/", {**grid, "ranges-k": "x"}).text
    )
    client.post(f"/standards/{calibrator.pk}/ranges/", grid)
    assert list(calibrator.ranges.values_list("high", "distribution")) == [("10 V", "normal")]


def test_an_instrument_and_its_new_customer_are_saved_together_or_not_at_all(client):
    assert "one of the two" in client.post("/instruments/new/", {"description": "Weight"}).text
    client.post("/instruments/new/", {"new_name": "Works"})
    assert not Customer.objects.exists()
    client.post("/instruments/new/", {"new_name": "Works", "description": "Weight", "serial_number": "0042"})
    assert Instrument.objects.values_list("customer__name", "serial_number", "is_active").get() == (
        "Works",
        "0042",
        True,
    )


def test_a_certificate_past_its_due_date_does_not_read_as_valid(client):
    certificate = make_reference_weight(calibrated_on=days_ago(400), due_on=days_ago(35)).certificates.last()
    for address in (certificate.get_absolute_url(), "/standards/certificates/"):
        text = client.get(address).text
        assert ">Expired</span>" in text and ">Valid</span>" not in text


def test_markup_in_a_standard_stays_text(client):
    weight = make_reference_weight(name="<b>x</b>", drift_limit="1 mg")
    take_out_of_service(weight, reason="<b>x</b>")
    client.post(f"/standards/{weight.pk}/check/", {"checked_on": days_ago(1), "value": "10001", "note": "<b>x</b>"})
    page = client.get(weight.get_absolute_url(), {"on": days_ago(0), "nominal": "<b>x</b>"})
    assert "failed its intermediate check" in page.text
    assert "<b>x</b>" not in page.text


@pytest.mark.parametrize("name", ["customers", "instruments", "standards", "standard-certificates"])
def test_a_longer_list_costs_no_more_queries(client, api, technician, name):
    lims, counts = api(technician), []
    for _ in range(3):
        make_instrument(instrument_type=make_instrument_type(), due_on=days_ago(1))
        take_out_of_service(make_calibrator())
        counts.append(len(queries_of(client, f"/{name.replace('-', 's/')}/") + queries_of(lims, f"/api/v1/{name}/")))
    assert counts[1] == counts[2] <= 20
