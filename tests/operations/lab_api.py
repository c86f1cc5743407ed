"""Calibrations of the 10 kg weight of EA-4/02 S2, made through the API of a served demo lab or small lab."""

import requests

READINGS = {"δm": ["0.010", "0.030", "0.020"]}


class LabApi:
    """An API client that creates, submits and approves calibrations. It is safe to use from several threads."""

    def __init__(self, lab, tokens=None):
        self.lab = lab
        self.tokens = tokens or {user: lab.run("token", user).stdout.strip() for user in ("technician", "manager")}
        [(self.budget,)] = lab.query("SELECT min(id) FROM budgets_budget WHERE title LIKE '%EA-4/02 S2%'")
        [(self.instrument, self.customer)] = lab.query(
            "SELECT id, customer_id FROM equipment_instrument WHERE description LIKE '%10 kg%' ORDER BY id LIMIT 1"
        )

    def send(self, method, path, body=None, user="technician"):
        """Return the response to a request, whatever its status."""
        with requests.Session() as http:
            http.trust_env = False
            headers = {"Authorization": f"Token {self.tokens[user]}"}
            url = path if path.startswith(self.lab.url) else f"{self.lab.url}/api/v1/{path}"
            return http.request(method, url, json=body, headers=headers, timeout=120)

    def call(self, *request, **options):
        """Return the JSON of a request that must succeed."""
        response = self.send(*request, **options)
        assert response.ok, f"{response.status_code} {response.text}"
        return response.json()

    def create_draft(self):
        """Create a draft calibration, and return its id."""
        body = {"instrument": self.instrument, "budget": self.budget, "readings": READINGS, "temperature": "20.0"}
        return self.call("POST", "calibrations/", body)["id"]

    def create_submitted(self):
        """Create and submit a calibration, and return its id."""
        return self.call("POST", f"calibrations/{self.create_draft()}/submit/")["id"]

    def try_to_approve(self, calibration):
        return self.send("POST", f"calibrations/{calibration}/approve/", {"acknowledge_warnings": True}, "manager")

    def approve(self, calibration):
        """Approve the calibration, and return its certificate's URL."""
        response = self.try_to_approve(calibration)
        assert response.ok, f"{response.status_code} {response.text}"
        return response.json()["certificate"]

    def count_unrendered(self):
        """Return the number of certificates that have no PDF yet."""
        return self.lab.query("SELECT count(*) FROM certificates_certificate WHERE pdf_id IS NULL")[0][0]

    def serials(self):
        return [serial for (serial,) in self.lab.query("SELECT serial FROM certificates_certificate ORDER BY serial")]
