"""Users and their API tokens."""

from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.crypto import salted_hmac

from labcal.lab.core.access import Role
from labcal.lab.models.base import Audited, AuditedQuerySet, Record


class UserManager(BaseUserManager):
    def get_queryset(self) -> Any:
        return AuditedQuerySet(self.model, using=self._db)

    def create_superuser(self, username: str, password: str | None = None, **fields: Any) -> Any:
        """Create and return an administrator. `manage.py createsuperuser` calls this."""
        user = User(username=username, roles=[Role.ADMINISTRATOR.value], **fields)
        user.set_password(password)
        user.save()
        return user


class User(AbstractBaseUser, Record):
    class DecimalMark(models.TextChoices):
        EITHER = "", "Either; ask when a number could be read two ways"
        POINT = ".", "Point: 1.5"
        COMMA = ",", "Comma: 1,5"

    username = models.CharField(max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField("full name", max_length=200, help_text="As certificates print it.")
    email = models.EmailField("e-mail", blank=True)
    roles = models.JSONField(default=list)
    is_active = models.BooleanField(
        "active", default=True, help_text="Turning this off ends their sessions and tokens."
    )
    decimal_mark = models.CharField(max_length=1, choices=DecimalMark, blank=True, default="")
    wants_digest = models.BooleanField("daily e-mail of what needs attention", default=True)
    session_epoch = models.PositiveIntegerField(default=0, editable=False)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["name"]
    secret_fields = ("password",)
    unaudited_fields = ("last_login", "session_epoch")
    search_fields = ("username", "name", "email")

    class Meta:
        ordering = ["username"]

    def __str__(self) -> str:
        return self.name or self.username

    def clean(self) -> None:
        super().clean()
        if not isinstance(self.roles, list) or not all(role in Role.values for role in self.roles):
            raise ValidationError({"roles": f"Choose among {', '.join(Role.values)}."})

    @property
    def role_names(self) -> str:
        return ", ".join(role.label for role in Role if role in self.roles)

    def _get_session_auth_hash(self, secret: str | None = None) -> str:
        # With the epoch in it, a session ended by deactivation stays ended if the user is made active again.
        content = f"{self.password}:{self.session_epoch}"
        return salted_hmac("labcal.session", content, secret=secret, algorithm="sha256").hexdigest()


class Token(Audited):
    """An API token. Only its hash is kept."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100, help_text="What will use it.")
    prefix = models.CharField(max_length=8, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    read_only = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    expires_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True, editable=False)

    owner_field = "user"
    secret_fields = ("digest",)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.name} ({self.prefix}…)"

    @property
    def status(self) -> str:
        """Return "valid", "expired" or "revoked"."""
        if self.revoked_at:
            return "revoked"
        return "expired" if self.expires_at and self.expires_at <= timezone.now() else "valid"
