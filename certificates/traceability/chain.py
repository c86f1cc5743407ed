"""The traceability chain of a certificate: its standards, their standards, and so on to outside certificates."""

from collections import defaultdict
from dataclasses import dataclass

from certificates.models import Certificate, StandardUse
from labcal.equipment.models import StandardCertificate


@dataclass(frozen=True)
class Link:
    """One step of the chain: the lab's certificate `certificate_id` used the standard certificate `entry`."""

    level: int
    """1 for the standards that the first certificate used itself."""
    certificate_id: int
    entry: StandardCertificate
    is_repeated: bool
    """True if the links that follow from this one are already listed earlier in the chain."""

    @property
    def is_own(self) -> bool:
        """Return whether the lab issued the standard's certificate itself."""
        return self.entry.own_certificate_id is not None


def _entries_behind(certificate: Certificate) -> dict[int, list[StandardCertificate]]:
    """Return the standard certificates that each certificate in the chain used, with one query for each level."""
    entries: dict[int, list[StandardCertificate]] = defaultdict(list)
    seen, level = set(), {certificate.pk}
    while level:
        seen |= level
        uses = StandardUse.objects.filter(certificate__in=level).select_related("standard_certificate__standard")
        for use in uses.defer("points"):
            entries[use.certificate_id].append(use.standard_certificate)
        level = {entry.own_certificate_id for key in level for entry in entries[key] if entry.own_certificate_id} - seen
    return entries


def chain_of(certificate: Certificate) -> list[Link]:
    """Return the chain, depth first.

    Each of the lab's certificates is followed once, so a shared branch or a cycle ends.
    """
    entries, links, followed = _entries_behind(certificate), [], {certificate.pk}
    waiting = [(1, certificate.pk, entry) for entry in reversed(entries[certificate.pk])]
    while waiting:
        level, certificate_id, entry = waiting.pop()
        own_id = entry.own_certificate_id
        links.append(Link(level, certificate_id, entry, is_repeated=own_id in followed))
        if own_id and own_id not in followed:
            followed.add(own_id)
            waiting += [(level + 1, own_id, further) for further in reversed(entries[own_id])]
    return links
