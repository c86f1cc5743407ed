"""Drafts, approval, retirement, and the form in which a document is kept."""

import json

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction

from budgets.documents.stored_form import stored_form
from budgets.models import Budget, Revision
from budgets.services import descriptions, importexport, revisions
from labcal.gum import InputError, documents
from labcal.lab.core.actor import acting_as
from labcal.lab.core.errors import Conflict
from labcal.lab.services.records import delete_record, history
from tests.budgets.cases import budget_cases, outcome_of
from tests.budgets.factories import WEIGHT, approved_budget, draft_budget, weight_document
from tests.equipment.factories import days_ago, make_reference_weight, make_standard


def with_input(**fields):
    return {"model": "y = x", "inputs": [{"name": "x", **fields}]}


@pytest.mark.parametrize(
    "document",
    [{}, {"model": "y = (x"}, with_input(undecided=True), with_input(half_width=""), with_input(from_standard={})],
)
def test_an_unfinished_draft_is_saved_but_neither_submitted_nor_approved(technician, manager, document):
    draft = draft_budget(technician, document)
    for act in (revisions.submit_revision, revisions.approve_revision):
        with pytest.raises(InputError):
            act(revision=draft, by=manager)


def test_nobody_who_changed_the_draft_approves_it(technician, manager, make_user):
    draft = revisions.save_draft(revision=draft_budget(technician), document=with_input(standard=1), by=manager)
    for user in (technician, manager):
        with pytest.raises(PermissionDenied):
            revisions.approve_revision(revision=draft, by=user)
    assert revisions.approve_revision(revision=draft, by=make_user("other", "manager")).status == "approved"


def test_approving_the_next_revision_retires_the_one_in_force(technician, manager):
    first = approved_budget(technician, manager)
    second = revisions.start_revision(revision=first, by=technician)
    with pytest.raises(Conflict, match="still a draft"):
        revisions.start_revision(revision=first, by=technician)
    revisions.approve_revision(revision=second, by=manager)
    assert list(first.budget.revisions.values_list("number", "status", "format")) == [
        (2, "approved", 1),
        (1, "retired", 1),
    ]
    assert {"approved", "retired"} <= {entry.action for entry in history(first.budget)}


def test_a_change_takes_back_the_request_for_approval(technician):
    draft = revisions.submit_revision(revision=draft_budget(technician), by=technician)
    assert revisions.save_draft(revision=draft, document=WEIGHT, by=technician).submitted_at
    assert not revisions.save_draft(revision=draft, document=with_input(), by=technician).submitted_at


def test_neither_a_service_nor_the_database_lets_an_approved_revision_change(technician, manager):
    stale = draft_budget(technician)
    revision = revisions.approve_revision(revision=Revision.objects.get(), by=manager)
    with pytest.raises(Conflict):
        revisions.save_draft(revision=stale, document={}, by=technician)
    with pytest.raises(Conflict):
        revisions.delete_draft(revision=revision, by=technician)

    def refuses(**fields):
        with pytest.raises(IntegrityError), transaction.atomic():
            Revision._base_manager.update(**fields)

    refuses(document={})
    refuses(status="draft")
    refuses(status="draft", approved_at=None)
    revisions.retire_revision(revision=revision, reason="Old", by=manager)
    refuses(status="approved")
    refuses(status="approved", retired_at=None)


def test_a_technician_cannot_point_an_approved_budget_at_another_cmc(technician, manager):
    budget = approved_budget(technician, manager).budget
    budget.method = "Another"
    with pytest.raises(PermissionDenied):
        revisions.save_budget(budget=budget, by=technician)
    assert revisions.save_budget(budget=budget, by=manager).method == "Another"


def test_a_standard_cannot_be_deleted_until_the_draft_that_names_it_is(technician):
    standard = make_standard()
    draft = draft_budget(technician, weight_document(standard))
    with pytest.raises(Conflict, match="10 kg weight"):
        delete_record(record=standard, by=technician)
    revisions.delete_draft(revision=draft, by=technician)
    delete_record(record=standard, by=technician)
    assert not Budget.objects.exists()


@pytest.mark.slow
def test_every_case_gives_the_same_result_after_import_and_export(technician):
    for name, document in budget_cases().items():
        revision = importexport.import_budget(content=json.dumps(document).encode(), name="case.json", by=technician)
        assert outcome_of(revision.document, stored=True) == outcome_of(document), name
        assert outcome_of(documents.load(documents.dump(importexport.export_document(revision)))) == outcome_of(
            document
        ), name


def test_an_export_names_its_standard_so_that_no_other_is_taken_for_it(technician):
    revision = draft_budget(technician, weight_document(make_reference_weight(identifier="M-01")))
    text = documents.dump(importexport.export_document(revision))
    assert importexport.import_budget(content=text.encode(), name="a.yaml", by=technician).document == revision.document
    with pytest.raises(InputError, match="no standard “M-02”"):
        importexport.import_budget(content=text.replace("M-01", "M-02").encode(), name="a.yaml", by=technician)
    assert (
        outcome_of(importexport.stand_alone_document(revision, days_ago(0)))[1]["outputs"][0]["reported"]["U"]
        == "0.059"
    )


def test_decimal_commas_are_stored_as_points_with_their_zeros():
    typed = with_input(
        readings=["0,010", "1,500", "10 000,50"], pooled_sd="2,50 mg + max(1,2) * 1 mg", description="1,5"
    )
    assert stored_form(typed)["inputs"] == [
        {
            "name": "x",
            "readings": ["0.010", "1.500", "10000.50"],
            "pooled_sd": "2.50 mg + max(1,2) * 1 mg",
            "description": "1,5",
        }
    ]


@pytest.mark.parametrize(("mark", "stored"), [(",", "1.500 V"), (".", "1500 V"), ("", "1,500 V")])
def test_an_ambiguous_comma_is_read_as_the_user_prefers_or_left_to_be_refused(technician, mark, stored):
    technician.decimal_mark = mark
    with acting_as(technician, "page"):
        assert stored_form(with_input(standard="1,500 V"))["inputs"][0]["standard"] == stored


def test_a_simulation_is_stored_with_its_seed():
    assert stored_form({"coverage": "monte-carlo"})["monte_carlo"] == {"seed": "1"}


@pytest.mark.parametrize(
    ("document", "path"),
    [
        (with_input(halfwidth=1), "inputs.0.halfwidth"),
        (with_input(readings="1"), "inputs.0.readings"),
        ({"inputs": [3]}, "inputs.0"),
    ],
)
def test_a_document_of_the_wrong_shape_is_refused_with_the_place(document, path):
    with pytest.raises(InputError) as raised:
        stored_form(document)
    assert raised.value.errors[0]["path"] == path


def test_the_changes_between_two_documents_are_matched_by_name():
    old = stored_form(WEIGHT)
    inputs = [{"name": "q"}, *old["inputs"][:3], old["inputs"][3] | {"half_width": "12 mg"}]
    new = stored_form(old | {"inputs": inputs, "rounding": {"rule": "up"}, "points": [{"q": 1}]})
    assert [(c.kind, c.name, c.field, c.old, c.new) for c in descriptions.document_changes(old, new)] == [
        ("input", "q", "", None, "exact"),
        ("input", "δm_C", "Half-width", "10 mg", "12 mg"),
        ("settings", "", "Round U", None, "Always up"),
        ("input", "δB", "", "unit g, half-width 1e-6 * 10 kg", None),
        ("point", "1", "", None, "q estimate 1"),
    ]
