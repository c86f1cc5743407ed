"""The pages on which users are listed and administered."""

from typing import Any

import django_tables2 as tables
from django.contrib.auth import update_session_auth_hash
from django.urls import reverse

from labcal.lab.core.access import Right
from labcal.lab.core.registry import Action
from labcal.lab.filtersets import UserFilter
from labcal.lab.forms.accounts import UserForm
from labcal.lab.models import User
from labcal.lab.services import second_factor
from labcal.lab.services.users import save_user
from labcal.lab.ui.lists import RecordList
from labcal.lab.ui.records import RecordDetail, RecordEdit
from labcal.lab.ui.tables import RecordTable, ValueColumn


class UserTable(RecordTable):
    username = tables.Column(linkify=True)
    role_names = tables.Column("Roles", orderable=False)
    last_login = ValueColumn("Last sign-in")

    class Meta:
        model = User
        fields = ("username", "name", "email", "role_names", "is_active", "last_login")


class UserList(RecordList):
    queryset = User.objects.all()
    table_class = UserTable
    filterset_class = UserFilter
    read_right = Right.INSPECT

    def actions(self) -> list[Action]:
        return [Action("New user", reverse("lab:user-new"), "primary")]


class UserDetail(RecordDetail):
    queryset = User.objects.all()
    facts = ("username", "email", ("Roles", "role_names"), "is_active", ("Last sign-in", "last_login"), "external_id")
    template_name = "lab/user.html"
    read_right = Right.INSPECT

    def actions(self) -> list[Action]:
        return [Action("Edit", reverse("lab:user-edit", args=[self.record.pk]), "primary")]


class UserEdit(RecordEdit):
    queryset = User.objects.all()
    form_class = UserForm
    read_right = write_right = Right.ADMINISTER

    def save(self, form: Any) -> User:
        user = save_user(record=form.instance, password=form.cleaned_data["password"], by=self.user)
        if form.cleaned_data.get("reset_second_factor"):
            second_factor.turn_off(user=user, by=self.user)
        if user == self.user:
            update_session_auth_hash(self.request, user)
        return user
