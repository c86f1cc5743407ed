"""The whole demo lab is built with markup and a formula in every free-text field, and then read through every page."""

from io import BytesIO

import lxml.etree
import lxml.html
import openpyxl
import pytest
from django.contrib.auth.hashers import make_password
from django.core import mail
from django.db import models
from django.db.models.signals import pre_save

from certificates.models import Certificate, StandardUse
from labcal.lab.dashboard import send_digest
from labcal.lab.demo import USERS, add_demo_records
from labcal.lab.jobs import run_pending
from labcal.lab.models import Audited, Job, StoredFile
from tests.certificates.factories import pdf_text
from tests.product.crawling import crawl

START, END = "=1+1 ", """ "'><x-mark onx="1">&amp;{{ 7 }}"""
TEXT_KEYS = ("title", "description", "label", "remark")
# Text that labcal reads as a formula, a code or a key, and checks as such.
NOT_FREE = {
    *("username", "password", "external_id", "time_zone", "certificate_prefix"),
    *("specification", "formula", "guard_band", "budget_output", "event", "language", "key"),
    *("interpolation_half_width", "drift_rate", "drift_half_width", "drift_limit", "check_limit"),
}


def marked(text):
    return text if not text or END in text else START + text + END


def mark_within(value):
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value if isinstance(value, list) else ()):
        if key in TEXT_KEYS and isinstance(inner, str):
            value[key] = marked(inner)
        else:
            mark_within(inner)


def mark_record(instance, **_):
    if not isinstance(instance, Audited) or isinstance(instance, StoredFile | Certificate | StandardUse):
        return
    for field in instance._meta.concrete_fields:
        value = getattr(instance, field.attname)
        if field.name in NOT_FREE or field.choices or not field.editable:
            continue
        if type(field) in (models.CharField, models.TextField) and len(marked(value) or "") <= (
            field.max_length or 10**6
        ):
            setattr(instance, field.attname, marked(value))
        elif isinstance(field, models.JSONField) and instance.pk is None:
            mark_within(value)


@pytest.fixture
def marked_lab(db, settings, tmp_path):
    """Return a demo lab of its own. The shared one will not do, since text is marked as each record is saved."""
    settings.MEDIA_ROOT = tmp_path
    pre_save.connect(mark_record)
    try:
        demo = add_demo_records(dict.fromkeys(USERS, make_password("unused")))
        run_pending()
    finally:
        pre_save.disconnect(mark_record)
    demo.manager.roles += ["technician", "administrator"]
    demo.manager.email = "manager@example.com"
    demo.manager.save()
    return demo


def read_html(content):
    page = lxml.html.fromstring(content)
    assert not page.xpath("//x-mark | //@onx")
    return page.text_content()


def read_xml(content):
    document = lxml.etree.fromstring(content)
    assert not document.xpath("//*[local-name() = 'x-mark']")
    return "".join(document.itertext())


def read_workbook(content):
    cells = [cell for sheet in openpyxl.load_workbook(BytesIO(content)) for row in sheet for cell in row]
    assert not [cell.value for cell in cells if cell.data_type == "f"]
    return " ".join(str(cell.value) for cell in cells)


def read_csv(content):
    text = content.decode()
    assert not any(before + START in text for before in (",", ',"', "\n", '\n"'))
    return text


READERS = {"html": read_html, "xml": read_xml, "sheet": read_workbook, "csv": read_csv, "pdf": pdf_text}


@pytest.mark.slow
def test_markup_and_formulas_stay_text_in_pages_plots_pdfs_xml_exports_and_mail(marked_lab, pages):
    client, shown_in = pages(marked_lab.manager), set()

    def fetch(address):
        response = client.get(address, follow=True)
        if response.status_code == 204:  # A poll with nothing new.
            return None
        assert response.status_code == 200, address
        content = b"".join(response.streaming_content) if response.streaming else response.content
        kind = next((kind for kind in READERS if response["Content-Type"].split(";")[0].endswith(kind)), None)
        try:
            if kind and "<x-mark" in READERS[kind](content):
                shown_in.add(kind)
        except AssertionError as error:
            raise AssertionError(f"Text became markup or a formula at {address}") from error
        return content.decode() if kind == "html" else None

    visited = crawl(fetch, of_each_kind=3)
    assert shown_in == set(READERS)
    assert {"/certificates/N/pdf/", "/certificates/N/dcc/", "/standards/N/", "/cmcs/N/", "/provings/N/"} <= visited

    send_digest(Job(arguments={"user": marked_lab.manager.pk}))
    assert END in mail.outbox[0].body
    assert mail.outbox[0].message().get_content_type() == "text/plain"
