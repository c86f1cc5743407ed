"""Setting a lab up, signing in and out, and forgotten passwords."""

from typing import Any
from urllib.parse import urlsplit

from axes.utils import reset
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.decorators import method_decorator

from labcal.lab.core.access import Right, allow
from labcal.lab.core.actor import acting_as
from labcal.lab.core.rate_limits import public_rate_limit
from labcal.lab.forms.accounts import ResetForm, SetupForm, SignInForm
from labcal.lab.models import User
from labcal.lab.services.users import is_setup_path, set_up_lab
from labcal.lab.ui.forms import PAGE_ERRORS, add_service_error


class PublicPage:
    read_right = write_right = Right.PUBLIC


@allow(read=Right.PUBLIC, write=Right.PUBLIC)
@public_rate_limit
def setup(request: HttpRequest, code: str) -> HttpResponse:
    """Show and handle the one-time form that creates an empty lab's administrator."""
    if not is_setup_path(request.path):
        raise Http404
    form = SetupForm(request.POST or None)
    if form.is_valid():
        data, user = form.cleaned_data, form.instance
        user.roles = data["roles"]
        try:
            with acting_as(user, "page"):
                set_up_lab(
                    user=user, password=data["password"], lab_name=data["lab_name"], one_person=data["one_person"]
                )
        except PAGE_ERRORS as error:
            add_service_error(form, error)
        else:
            login(request, user, backend="django.contrib.auth.backends.ModelBackend")
            return redirect("lab:home")
    return render(
        request, "lab/plain_form.html", {"title": "Set up your lab", "button": "Create the lab", "form": form}
    )


@method_decorator(public_rate_limit, "post")
class SignIn(PublicPage, auth.LoginView):
    form_class = SignInForm
    template_name = "lab/sign_in.html"
    extra_context = {"title": "Sign in", "button": "Sign in", "has_users": User.objects.exists}


class SignOut(auth.LogoutView):
    write_right = Right.PUBLIC


@allow(read=Right.PUBLIC)
def session_state(request: HttpRequest) -> HttpResponse:
    """Return whether the user is still signed in, and the CSRF token.

    A page that has been open for long asks this before it sends a form, so that nothing typed is lost.
    """
    state = {"signed_in": request.user.is_authenticated, "csrf": get_token(request)}
    return JsonResponse(state, headers={"Cache-Control": "no-store"})


@method_decorator(public_rate_limit, "post")
class PasswordReset(PublicPage, auth.PasswordResetView):
    form_class = ResetForm
    template_name = "lab/password_reset.html"
    subject_template_name = "lab/mail/reset_subject.txt"
    email_template_name = "lab/mail/reset.txt"
    success_url = reverse_lazy("lab:sign-in")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        page = {"title": "Reset your password", "button": "Send a link", "can_mail": bool(settings.EMAIL_HOST)}
        return {**super().get_context_data(**context), **page}

    def form_valid(self, form: Any) -> HttpResponse:
        # The link's host comes from the settings, never from the request.
        self.extra_email_context = {"site": settings.PUBLIC_URL, "host": urlsplit(settings.PUBLIC_URL).netloc}
        if not settings.EMAIL_HOST:
            return self.form_invalid(form)
        messages.success(self.request, "If that address belongs to a user, a link is on its way.")
        return super().form_valid(form)


class PasswordResetConfirm(PublicPage, auth.PasswordResetConfirmView):
    template_name = "lab/password_reset_confirm.html"
    success_url = reverse_lazy("lab:sign-in")
    extra_context = {"title": "Choose a new password", "button": "Set the password"}

    def form_valid(self, form: Any) -> HttpResponse:
        reset(username=form.user.username)
        messages.success(self.request, "Your password is set.")
        with acting_as(form.user, "page"):
            return super().form_valid(form)
