"""The API gives each warning and blocker with its code and parameters, beside its text."""

from tests.certificates.first_release import with_a_proving, with_warnings


def test_a_blocker_names_its_points_on_the_calibration_on_each_result_and_in_a_refusal(meter_job, api, technician):
    calibration, client = meter_job({"1": None, "2": "2.0", "3": None}), api(technician)
    shown = client.get(f"/api/v1/calibrations/{calibration.pk}/").json()
    text = "There is no U yet. Enter V_iX."
    params = {"inputs": ["V_iX"], "needs": ["value"], "points": [1, 3]}
    message = {"level": "blocker", "code": "point-readings-missing", "params": params}
    assert shown["blocks"] == [f"Points 1, 3: {text}"]
    assert shown["messages"] == [{**message, "message": f"Points 1, 3: {text}"}]
    assert shown["results"][1]["messages"] == []
    assert shown["results"][2]["messages"] == [{**message, "params": {**params, "points": [3]}, "message": text}]

    (error,) = client.post(f"/api/v1/calibrations/{calibration.pk}/submit/").json()["errors"]
    assert error == {"path": "", **shown["messages"][0]}


def test_the_warnings_of_standards_and_of_the_calculation_keep_their_codes(technician, manager, api):
    shown = api(manager).get(f"/api/v1/calibrations/{with_warnings(technician, manager).pk}/").json()
    points = {message["code"]: message["params"]["points"] for message in shown["messages"]}
    assert points == {"standard-drift-missing": [1, 2], "few-readings": [1, 2], "result-raised-to-cmc": [1]}
    assert shown["warnings"] == [message["message"] for message in shown["messages"]]


def test_a_provings_message_names_the_proving(technician, manager, api):
    proving = with_a_proving(technician, manager).provings.get()
    shown = api(manager).get(f"/api/v1/provings/{proving.pk}/").json()
    message = shown["messages"][-1]
    assert (message["code"], message["message"]) == ("proving-run-left-out", shown["warnings"][-1])
    assert (message["params"]["proving"], message["params"]["run"]) == (proving.pk, 6)
