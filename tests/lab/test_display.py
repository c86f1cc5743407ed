import pytest
from django.utils import timezone

from labcal.lab.models import Import, Job, Token
from labcal.lab.ui.display import badge, format_value, status_badge
from labcal.lab.ui.tables import RecordTable, StatusColumn
from labcal.quantities.formatting import format_number


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        ("10000.0050", "10 000.0050"),
        ("-0.000010", "−0.000 010"),
        ("1234.5", "1234.5"),
        (0.1 + 0.2, "0.3"),
        (-0.0, "0"),
        (2.5e-12, "2.5 × 10⁻¹²"),
        ("123456789012345.123456789012345678", "123 456 789 012 345.123 456 789 012 345 678"),
    ],
)
def test_numbers_keep_their_digits_and_are_grouped_as_in_the_si(value, shown):
    assert format_number(value) == shown.replace(" ", "\u202f").replace("\u202f×\u202f", " × ")


def test_text_stays_text():
    assert format_value("<b>one</b>\ntwo") == "&lt;b&gt;one&lt;/b&gt;<br>two"


def test_a_badge_takes_its_tone_from_the_code_and_never_from_the_label():
    assert status_badge("failed", "Approved") == '<span class="badge bad">Approved</span>'
    assert status_badge("unknown", "failed") == '<span class="badge neutral">Failed</span>'
    assert badge("failed") == '<span class="badge neutral">Failed</span>'


def test_a_code_with_no_label_is_shown_as_words():
    assert status_badge("sent-back") == '<span class="badge warn">Sent back</span>'


def test_the_home_page_shows_a_notices_status_as_a_badge(manager, pages):
    Job.objects.create(key="one", title="Render", status="failed")
    assert '<span class="badge bad">Failed</span>' in pages(manager).get("/").text


class JobTable(RecordTable):
    class Meta:
        model = Job
        fields = ("status",)


def test_a_status_column_takes_the_tone_from_the_stored_code_and_the_words_from_the_label():
    [row] = JobTable([Job(status="queued")]).rows
    assert row.get_cell("status") == '<span class="badge busy">Waiting</span>'


def test_a_status_column_follows_a_relation():
    class ImportTable(RecordTable):
        job_status = StatusColumn(accessor="job__status")

    [row] = ImportTable([Import(job=Job(status="queued"))]).rows
    assert row.get_cell("job_status") == '<span class="badge busy">Waiting</span>'


def test_a_status_column_of_a_property_shows_its_code():
    class TokenTable(RecordTable):
        status = StatusColumn()

    [row] = TokenTable([Token(revoked_at=timezone.now())]).rows
    assert row.get_cell("status") == '<span class="badge bad">Revoked</span>'
