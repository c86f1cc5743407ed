"""The filters of the list of recalls."""

from certificates.models.recalls import Recall
from labcal.lab.ui.filters import RecordFilter


class RecallFilter(RecordFilter):
    class Meta:
        model = Recall
        fields = ["standard", "status"]
