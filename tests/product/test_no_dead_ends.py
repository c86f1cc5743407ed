"""Where a new lab can go astray, the page says so and names the way out."""

import pytest

from budgets.services.importexport import copy_example
from budgets.services.revisions import approve_revision, submit_revision
from labcal.lab.checklist import checklist, next_checklist_item


@pytest.fixture
def submitted(manager):
    return submit_revision(revision=copy_example(key="ea-s2", by=manager), by=manager)


def text_of(client, record):
    return client.get(record.get_absolute_url()).text


def test_the_only_manager_is_told_who_could_approve_their_own_budget(pages, manager, technician, make_user, submitted):
    client = pages(manager)
    assert "Nobody can approve this yet" in text_of(client, submitted)
    assert "/approve/" not in text_of(client, submitted)
    second = make_user("second", "manager")
    assert "You worked on it, so it awaits approval by Test second." in text_of(client, submitted)
    assert "/approve/" in text_of(pages(second), submitted)


def test_two_users_are_not_enough_for_the_checklist_unless_one_can_approve(lab, administrator, technician, make_user):
    assert next_checklist_item(administrator).step.label == "Add a colleague"
    make_user("second", "manager")
    assert next_checklist_item(administrator).step.label == "Add a standard with its certificate"


def test_only_an_accredited_lab_is_led_to_a_cmc_and_to_name_the_measurand(lab, pages, manager, submitted):
    def is_led():
        has_step = any("CMC" in line.step.label for line in checklist(manager))
        return has_step, "It names no measurand" in text_of(pages(manager), submitted)

    assert is_led() == (False, False)
    lab.accreditation_number = "000"
    lab.save()
    assert is_led() == (True, True)


def test_a_calibration_asks_for_an_approved_budget_and_then_offers_it(pages, technician, make_user, submitted):
    client = pages(technician)
    assert "needs an approved budget" in client.get("/calibrations/new/").text
    approve_revision(revision=submitted, by=make_user("second", "manager"))
    assert client.get("/calibrations/new/").context["form"]["budget"].value() == submitted.budget_id


def test_the_search_lists_what_it_finds_or_says_that_it_finds_nothing(pages, technician):
    budgets = [copy_example(key=key, by=technician).budget for key in ("ea-s4", "ea-s13")]
    client = pages(technician)
    found = client.get("/search/?q=gauge").text
    assert all(f'href="{budget.get_absolute_url()}"' in found for budget in budgets)
    assert "Nothing found" not in found
    assert "Nothing found" in client.get("/search/?q=manometer").text
