"""The dashboard: the cards of what needs a user's attention, on their home page and in their daily e-mail."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.urls import reverse

from labcal.lab.core.registry import DASHBOARD_CARDS, DashboardCard, Notice
from labcal.lab.jobs import daily, enqueue, job
from labcal.lab.models import Job, Lab, User

MAX_NOTICES = 6


@dataclass(frozen=True)
class FilledCard:
    """A dashboard card, filled with its notices for one user."""

    definition: DashboardCard
    notices: list[Notice]
    has_more: bool

    @property
    def title(self) -> str:
        return self.definition.title

    @property
    def url(self) -> str:
        """Return the address of the whole list."""
        name, separator, query = self.definition.url_name.partition("?")
        return reverse(name) + separator + query


def dashboard_cards(user: Any) -> list[FilledCard]:
    """Return the cards for the user's roles, in order, including those with no notices."""
    cards = []
    for definition in sorted(DASHBOARD_CARDS, key=lambda definition: definition.order):
        if set(definition.roles) & set(user.roles):
            notices = list(islice(definition.notices(user, MAX_NOTICES + 1), MAX_NOTICES + 1))
            cards.append(FilledCard(definition, notices[:MAX_NOTICES], len(notices) > MAX_NOTICES))
    return cards


@daily("lab.digests", "Daily e-mails")
def queue_digests(job: Job) -> None:
    """Queue an e-mail for each user who wants one, if the lab has a mail server."""
    if settings.EMAIL_HOST:
        for user in User.objects.filter(is_active=True, wants_digest=True).exclude(email=""):
            enqueue("lab.digest", title=f"Daily e-mail to {user}", key=f"{job.pk}:{user.pk}", user=user.pk)


@job("lab.digest", retry_delays=(60, 600, 3600))
def send_digest(job: Job) -> None:
    """Send one user their daily e-mail, unless there is nothing to tell."""
    user = User.objects.get(pk=job.arguments["user"])
    if cards := [card for card in dashboard_cards(user) if card.notices and card.definition.in_digest]:
        body = render_to_string("lab/mail/digest.txt", {"cards": cards, "site": settings.PUBLIC_URL})
        send_mail(" ".join(f"{Lab.get()}: what needs your attention".split()), body, None, [user.email])
