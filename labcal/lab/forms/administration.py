"""The administrator's forms: the lab profile and webhooks."""

from zoneinfo import available_timezones

from django import forms

from labcal.lab.models import Lab, Webhook
from labcal.lab.services.profile import PICTURES
from labcal.lab.ui.forms import RecordForm


def _time_zones() -> list[tuple[str, str]]:
    return [(name, name.replace("_", " ")) for name in sorted(available_timezones())]


def _picture(label: str, help_text: str) -> forms.FileField:
    widget = forms.FileInput({"accept": "image/png,image/jpeg,image/gif,image/webp"})
    return forms.FileField(label=label, required=False, widget=widget, help_text=help_text)


class LabForm(RecordForm):
    time_zone = forms.ChoiceField(choices=_time_zones, help_text="Decides the date on a certificate.")
    logo = _picture("Logo", "PNG or JPEG.")
    remove_logo = forms.BooleanField(required=False)
    accreditation_mark = _picture("Accreditation mark", "Printed only when a result lies inside your scope.")
    remove_accreditation_mark = forms.BooleanField(required=False)

    field_order = [
        *("name", "address", "country", "email", "phone", "logo", "remove_logo"),
        *("accreditation_body", "accreditation_number", "accreditation_mark", "remove_accreditation_mark"),
    ]

    class Meta:
        model = Lab
        fields = [
            *("name", "address", "country", "email", "phone", "accreditation_body", "accreditation_number"),
            *("certificate_prefix", "time_zone", "one_person"),
        ]

    def __init__(self, *args: object, instance: Lab, **kwargs: object) -> None:
        super().__init__(*args, instance=instance, **kwargs)  # type: ignore[arg-type]
        for name in PICTURES:
            if getattr(instance, name) is None:
                del self.fields[f"remove_{name}"]

    def pictures(self) -> dict[str, object]:
        """Return the `pictures` for `save_lab`: an upload, False to remove a picture, or None to keep it."""
        pictures: dict[str, object] = dict.fromkeys(PICTURES)
        for name in PICTURES:
            if upload := self.cleaned_data[name]:
                pictures[name] = upload
            elif self.cleaned_data.get(f"remove_{name}"):
                pictures[name] = False
        return pictures


class WebhookForm(RecordForm):
    target = forms.URLField(assume_scheme="https", max_length=500, help_text="The address that is posted to.")
    events = forms.MultipleChoiceField(choices=Webhook.Event, widget=forms.CheckboxSelectMultiple)

    class Meta:
        model = Webhook
        fields = ["name", "target", "events", "is_active"]
