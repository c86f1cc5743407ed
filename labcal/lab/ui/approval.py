"""What the page of a submitted record says about who can approve it. The services enforce the rule itself."""

from collections.abc import Collection

from labcal.lab.core.access import Right, has_right
from labcal.lab.models import Lab, User


def may_approve(user: User, author_ids: Collection[int]) -> bool:
    """Return whether the user may approve a record that those authors worked on."""
    return has_right(user, Right.APPROVE) and (user.pk not in author_ids or Lab.get().one_person)


def awaiting_approval_text(user: User, author_ids: Collection[int]) -> str:
    """Return a sentence that says who must approve the record, or "" if this user may."""
    if may_approve(user, author_ids):
        return ""
    names = [str(other) for other in User.objects.filter(is_active=True) if may_approve(other, author_ids)]
    if names:
        subject = "You worked on it, so it" if has_right(user, Right.APPROVE) else "It"
        return f"{subject} awaits approval by {' or '.join(names)}."
    return (
        "Nobody can approve this yet: it takes a quality manager who did not work on it. An administrator can give "
        "a colleague that role under Users or, if you work alone, say so in the lab profile."
    )
