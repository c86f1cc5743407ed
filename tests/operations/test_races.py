"""Requests at the same moment, against real servers on both databases."""

from concurrent.futures import wait
from threading import Barrier

import pytest

from tests.operations import gates
from tests.operations.threads import in_thread

pytestmark = pytest.mark.services


@pytest.fixture(params=["embedded", "with_services"])
def lab_api(request):
    return request.getfixturevalue(request.param)


def at_once(function, arguments):
    barrier = Barrier(len(arguments))
    calls = [in_thread(lambda argument: (barrier.wait(), function(argument))[1], argument) for argument in arguments]
    return [call.result() for call in calls]


def assert_all_wait(*requests):
    assert not wait(requests, timeout=1).done


def test_an_edit_that_comes_during_an_approval_gets_neither_into_nor_past_the_snapshot(lab_api):
    path, customer = f"calibrations/{(calibration := lab_api.create_submitted())}/", f"customers/{lab_api.customer}/"
    before, name = lab_api.call("GET", path), lab_api.call("GET", customer)["name"]
    with gates.shut(lab_api.lab, gates.CERTIFICATE_SAVED) as reached:
        approval = in_thread(lab_api.approve, calibration)
        reached()
        edits = [
            in_thread(lab_api.send, "PATCH", path, {"readings": {"δm": ["0.5", "0.6", "0.7"]}}),
            in_thread(lab_api.send, "POST", f"{path}take-back/"),
            in_thread(lab_api.send, "PATCH", customer, {"name": "Test customer renamed too late"}),
        ]
        assert_all_wait(*edits)
    assert [edit.result().status_code for edit in edits] == [409, 409, 200]
    after = lab_api.call("GET", path)
    assert (after["status"], after["sections"]) == ("approved", before["sections"])
    assert lab_api.call("GET", f"{approval.result()}snapshot/")["customer"]["name"] == name


def test_an_edit_that_comes_just_before_an_approval_stops_it(lab_api):
    calibration, before = lab_api.create_submitted(), lab_api.serials()
    with gates.shut(lab_api.lab, gates.CUSTOMER_SAVED) as reached:
        edit = in_thread(
            lab_api.send, "PATCH", f"customers/{lab_api.customer}/", {"name": "Test customer renamed in time"}
        )
        reached()
        approval = in_thread(lab_api.try_to_approve, calibration)
        assert_all_wait(approval)
    assert (edit.result().status_code, approval.result().status_code, lab_api.serials()) == (200, 409, before)


def test_approving_one_calibration_many_times_at_once_gives_one_certificate(lab_api):
    before = lab_api.serials()
    assert len(set(at_once(lab_api.approve, [lab_api.create_submitted()] * 6))) == 1
    assert lab_api.serials() == [*before, len(before) + 1]


def test_twenty_approvals_at_once_get_numbers_with_no_gap_or_repeat(lab_api):
    before = len(lab_api.serials())
    certificates = at_once(lab_api.approve, [lab_api.create_submitted() for _ in range(20)])
    numbers = sorted(lab_api.call("GET", certificate)["number"] for certificate in certificates)
    assert numbers == [f"TEST-{serial:06}" for serial in range(before + 1, before + 21)]
    assert "Everything agrees." in lab_api.lab.run("verify").stdout
