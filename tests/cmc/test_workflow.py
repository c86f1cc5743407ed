"""A CMC from its draft to its end: approval, dates, overlaps and the periodic review."""

from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import DatabaseError, connection, transaction

from budgets.cmc.issued import mark_issued, record_issued
from budgets.cmc.lookup import CmcMatch, Scope
from budgets.cmc.models import Cmc
from budgets.cmc.services import drafts, workflow
from labcal.lab.core.errors import Conflict
from labcal.lab.dashboard import dashboard_cards
from tests.cmc.factories import LONG_AGO, ac_matrix, approved, approved_cmc, approved_revision, draft_cmc, ends
from tests.equipment.factories import days_ago

CHANGE = date(2020, 7, 1)
DAY = timedelta(days=1)


@pytest.fixture
def cmc(technician, manager):
    return approved_cmc(technician, manager)


def label_on(day):
    match = Scope(day).look_up("DC voltage", "", None, "1", "V")
    return match.label if isinstance(match, CmcMatch) else None


def test_only_an_approved_revision_holds_and_only_between_its_dates(cmc, technician, manager):
    second = approved_revision(cmc, technician, manager, CHANGE, absolute="2")
    workflow.submit_cmc(cmc=drafts.revise_cmc(cmc=second, by=technician), by=technician)
    workflow.withdraw_cmc(cmc=second, reason="Sold", ends_on=date(2022, 1, 1), by=manager)
    days = [LONG_AGO - DAY, LONG_AGO, CHANGE - DAY, CHANGE, date(2021, 12, 31), date(2022, 1, 1)]
    assert [*map(label_on, days)] == [None, "CMC-1 rev. 1", "CMC-1 rev. 1", "CMC-1 rev. 2", "CMC-1 rev. 2", None]
    assert [each.status for each in cmc.revisions()] == ["in-review", "withdrawn", "superseded"]


def test_a_withdrawal_also_stops_a_revision_that_is_still_to_come(cmc, technician, manager):
    approved_revision(cmc, technician, manager, days_ago(-30))
    workflow.withdraw_cmc(cmc=cmc, reason="Suspended", by=manager)
    assert [label_on(days_ago(days)) for days in (1, 0, -30, -31)] == ["CMC-1 rev. 1", None, None, None]
    approved_revision(cmc, technician, manager, days_ago(-5))
    assert [label_on(days_ago(days)) for days in (-4, -5, -31)] == [None, "CMC-1 rev. 3", "CMC-1 rev. 3"]


def test_a_revision_cannot_start_before_the_one_it_follows(cmc, technician, manager):
    with pytest.raises(ValidationError, match="cannot start before it"):
        approved_revision(cmc, technician, manager, LONG_AGO - DAY)


def test_a_revision_cannot_be_dated_back_over_a_valid_certificate(cmc, technician, manager):
    point = {"value": "1", "unit": "V", "expanded": "2", "expanded_unit": "mV"}
    record_issued(revision=cmc, **point, calibrated_on=CHANGE, certificate_number="C-7", link="/")
    with pytest.raises(ValidationError, match="C-7"):
        approved_revision(cmc, technician, manager, CHANGE)
    mark_issued(certificate_number="C-7", status="withdrawn")
    assert workflow.approve_cmc(cmc=cmc.revisions()[0], effective_from=CHANGE, by=manager).status == "approved"


def test_nobody_who_worked_on_a_claim_approves_it(technician, manager, lab):
    draft = draft_cmc(technician)
    drafts.save_cmc(record=draft, by=manager)
    workflow.submit_cmc(cmc=draft, by=technician)
    for user in (technician, manager):
        with pytest.raises(PermissionDenied):
            workflow.approve_cmc(cmc=draft, by=user)
    lab.one_person = True
    lab.save()
    assert workflow.approve_cmc(cmc=draft, by=manager).approved_by == manager


def test_a_claim_in_review_is_changed_only_after_it_is_sent_back(technician, manager):
    draft = draft_cmc(technician)
    stale = Cmc.objects.get()
    workflow.submit_cmc(cmc=draft, by=technician)
    with pytest.raises(Conflict):
        drafts.save_cmc(record=stale, by=technician)
    workflow.send_back_cmc(cmc=draft, reason="Too small", by=manager)
    assert drafts.save_cmc(record=stale, by=technician).status == "draft"
    assert [(each.event, each.text) for each in draft.comments.all()] == [("sent back", "Too small")]


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE cmc_cmc SET absolute = '0.1'",
        "UPDATE cmc_cmc SET stage = 'draft'",
        "UPDATE cmc_cmc SET effective_from = '2001-01-01'",
        "DELETE FROM cmc_cmc",
    ],
)
def test_the_database_refuses_to_change_an_approved_revision(cmc, statement):
    with pytest.raises(DatabaseError, match="permanent"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


def test_a_cmc_has_one_open_revision_and_a_code_of_its_own(cmc, technician):
    drafts.revise_cmc(cmc=cmc, by=technician)
    with pytest.raises(Conflict, match=r"rev\. 2 is not approved yet"):
        drafts.revise_cmc(cmc=cmc, by=technician)
    with pytest.raises(ValidationError, match="has this code"):
        draft_cmc(technician, code="cmc-1")


def band(lower, upper, unit="Hz", name="frequency", **inclusive):
    return {"parameters": [ends(lower, upper, name=name, unit=unit, **inclusive)]}


ABOVE_1_V = {"measurand": "AC voltage", "lower": "1", "lower_inclusive": False}


@pytest.mark.parametrize(
    ("first", "second", "overlaps"),
    [
        ({}, {"lower": "10000", "upper": "20000", "unit": "mV", "measurand": "dc  VOLTAGE"}, True),
        ({}, {"lower": "10000", "upper": "20000", "unit": "mV", "lower_inclusive": False}, False),
        ({"lower_inclusive": False}, {"lower": "-10", "upper": "0"}, False),
        ({}, {"measurand": "AC voltage"}, False),
        ({}, {"method": "Direct"}, False),
        ({"method": "direct"}, {"method": "Direct"}, True),
        (band("40", "1000"), band("1", "10", "kHz"), True),
        (band("40", "1000"), band("1", "10", "kHz", lower_inclusive=False), False),
        (band("40", "1000"), {}, True),
        (band("40", "1000"), band("20", "25", "°C", "temperature"), True),
        ({"absolute": "1", "unit": "°C"}, {"absolute": "1", "unit": "K"}, False),
        ({"absolute": "1", "unit": "°C"}, {"absolute": "1", "unit": "K", "lower": "283.15", "upper": "300"}, True),
        (ac_matrix(), ABOVE_1_V | band("2", "10", "kHz"), False),
        (ac_matrix(), ABOVE_1_V | band("1", "10", "kHz"), True),
    ],
)
def test_an_overlap_in_value_and_every_parameter_is_caught_at_approval(technician, manager, first, second, overlaps):
    approved_cmc(technician, manager, **first)
    draft = draft_cmc(technician, **second)
    if overlaps:
        with pytest.raises(ValidationError, match=r"overlaps CMC-1 rev\. 1"):
            approved(draft, technician, manager)
    else:
        assert approved(draft, technician, manager).status == "approved"


def test_records_overlap_only_if_their_dates_do(cmc, technician, manager):
    workflow.withdraw_cmc(cmc=cmc, reason="Replaced", ends_on=CHANGE, by=manager)
    other = workflow.submit_cmc(cmc=draft_cmc(technician), by=technician)
    with pytest.raises(ValidationError, match="overlaps"):
        workflow.approve_cmc(cmc=other, effective_from=CHANGE - DAY, by=manager)
    assert workflow.approve_cmc(cmc=other, effective_from=CHANGE, by=manager).status == "approved"


def test_a_record_that_starts_later_is_an_overlap_too(technician, manager):
    approved_cmc(technician, manager, days_ago(-90))
    with pytest.raises(ValidationError, match="overlaps"):
        approved_cmc(technician, manager, days_ago(0))


def test_a_review_is_due_from_thirty_days_before_its_date_until_it_is_recorded(technician, manager):
    def due():
        return [
            n.status for card in dashboard_cards(manager) if "CMCs due" in card.definition.title for n in card.notices
        ]

    late = approved(draft_cmc(technician), technician, manager, next_review_on=days_ago(1))
    for days in (30, 31):
        approved(draft_cmc(technician, measurand=str(days)), technician, manager, next_review_on=days_ago(-days))
    assert due() == ["overdue", "due soon"]
    workflow.confirm_review(cmc=late, comment="Still holds", by=manager)
    assert due() == ["due soon"]
