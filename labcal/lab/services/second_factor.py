"""Optional two-step sign-in with time-based one-time passwords."""

from django.core.exceptions import ValidationError
from django_otp.plugins.otp_totp.models import TOTPDevice

from labcal.lab.core.access import Right, require_right
from labcal.lab.core.transactions import service, write_transaction
from labcal.lab.models import User


def is_on(user: User) -> bool:
    return TOTPDevice.objects.filter(user=user, confirmed=True).exists()


def accepts_code(*, user: User, code: str) -> bool:
    """Return whether the user may sign in: the code is right, or they do not use two-step sign-in."""
    with write_transaction():
        device = TOTPDevice.objects.filter(user=user, confirmed=True).first()
        return device is None or (bool(code) and device.verify_token(code.replace(" ", "")))


def pending_device(user: User) -> TOTPDevice:
    """Return the user's device that is not confirmed yet, creating it if there is none."""
    with write_transaction():
        return TOTPDevice.objects.get_or_create(user=user, confirmed=False, defaults={"name": "authenticator"})[0]


@service(Right.READ)
def turn_on(*, code: str, by: User) -> None:
    """Confirm the user's pending device with its current code. It replaces any earlier device."""
    device = pending_device(by)
    if not device.verify_token(code.replace(" ", "")):
        raise ValidationError(
            {"code": "That is not the code for this key. Check your phone's clock, and try the next."}
        )
    TOTPDevice.objects.filter(user=by, confirmed=True).delete()
    device.confirmed = True
    device.save()
    by.log("turned on two-step sign-in")


@service(Right.READ)
def turn_off(*, user: User, by: User) -> None:
    """Turn off two-step sign-in. Only an administrator may do so for another user."""
    if user != by:
        require_right(by, Right.ADMINISTER)
    TOTPDevice.objects.filter(user=user).delete()
    user.log("turned off two-step sign-in")
