"""The pages of the lab profile."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse

from labcal.lab.core.access import Right, allow
from labcal.lab.core.registry import Action
from labcal.lab.forms.administration import LabForm
from labcal.lab.models import Lab
from labcal.lab.services.profile import PICTURES, save_lab
from labcal.lab.ui.records import RecordDetail, RecordEdit


class LabDetail(RecordDetail):
    template_name = "lab/profile.html"
    facts = (
        *("address", "country", "email", "phone", "accreditation_body", "accreditation_number"),
        *("certificate_prefix", "time_zone", "one_person"),
    )

    def get_record(self) -> Lab:
        return Lab.get()

    def actions(self) -> list[Action]:
        return [Action("Edit", reverse("lab:lab-edit"), "primary")]


class LabEdit(RecordEdit):
    title = "Lab profile"
    introduction = "Certificates copy this when they are approved, so a change here alters none that is issued."
    form_class = LabForm
    read_right = write_right = Right.ADMINISTER

    def get_record(self) -> Lab:
        return Lab.get()

    def save(self, form: Any) -> Lab:
        return save_lab(record=form.instance, pictures=form.pictures(), by=self.user)


@allow(read=Right.READ)
def picture(request: HttpRequest, name: str) -> HttpResponse:
    """Return the lab's logo or accreditation mark."""
    if name not in PICTURES or not (file := getattr(Lab.get(), name)):
        raise Http404
    return HttpResponse(file.read(), content_type="image/png")
