"""The lab app's pages and API routes."""

from django.urls import path

from labcal.lab.api import views
from labcal.lab.importexport import urls as import_urls
from labcal.lab.importexport.api import ImportViewSet
from labcal.lab.ui.routing import record_routes
from labcal.lab.views import account, audit, home, jobs, profile, sessions, users, validation, webhooks

app_name = "lab"

urlpatterns = [
    path("", home.home, name="home"),
    path("search/", home.search_all, name="search"),
    path("choices/<str:record_type>/", home.choices, name="choices"),
    path("setup/<str:code>/", sessions.setup, name="setup"),
    path("sign-in/", sessions.SignIn.as_view(), name="sign-in"),
    path("sign-out/", sessions.SignOut.as_view(), name="sign-out"),
    path("session/", sessions.session_state, name="session"),
    path("password-reset/", sessions.PasswordReset.as_view(), name="password-reset"),
    path("password-reset/<uidb64>/<token>/", sessions.PasswordResetConfirm.as_view(), name="password-reset-confirm"),
    path("account/", account.Account.as_view(), name="account"),
    path("account/preferences/", account.Preferences.as_view(), name="preferences"),
    path("account/password/", account.ChangePassword.as_view(), name="password"),
    path("account/two-step/on/", account.TurnOnSecondFactor.as_view(), name="second-factor-on"),
    path("account/two-step/off/", account.TurnOffSecondFactor.as_view(), name="second-factor-off"),
    path("account/tokens/new/", account.NewToken.as_view(), name="token-new"),
    path("account/tokens/<int:pk>/revoke/", account.RevokeToken.as_view(), name="token-revoke"),
    path("lab/", profile.LabDetail.as_view(), name="lab"),
    path("lab/edit/", profile.LabEdit.as_view(), name="lab-edit"),
    path("lab/<str:name>.png", profile.picture, name="picture"),
    *import_urls.urlpatterns,
    path("audit/", audit.AuditList.as_view(), name="audit"),
    path("jobs/", jobs.JobList.as_view(), name="job-list"),
    path("jobs/<int:pk>/", jobs.detail, name="job"),
    path("jobs/<int:pk>/progress/", jobs.progress, name="job-progress"),
    path("jobs/<int:pk>/retry/", jobs.retry, name="job-retry"),
    path("validations/run/", validation.run, name="validation-run"),
    *record_routes(
        "validations",
        "validation",
        listing=validation.ValidationList,
        detail=validation.ValidationDetail,
        pdf=validation.pdf,
    ),
    *record_routes("users", "user", listing=users.UserList, detail=users.UserDetail, edit=users.UserEdit),
    *record_routes(
        "webhooks", "webhook", listing=webhooks.WebhookList, detail=webhooks.WebhookDetail, edit=webhooks.WebhookEdit
    ),
]

api_viewsets = {
    "lab": views.LabViewSet,
    "users": views.UserViewSet,
    "tokens": views.TokenViewSet,
    "audit": views.AuditViewSet,
    "imports": ImportViewSet,
    "jobs": views.JobViewSet,
    "validations": views.ValidationViewSet,
    "webhooks": views.WebhookViewSet,
}
