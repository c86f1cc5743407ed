"""The root URL patterns. Each app's `urls` module has `urlpatterns` for its pages and `api_viewsets` for the API."""

from importlib import import_module

from django.conf import settings
from django.urls import include, path

from labcal.lab.api.urls import api_patterns
from labcal.operations.health import health

APP_URLS = [import_module(f"{app}.urls") for app in settings.LABCAL_APPS]
VIEWSETS = {prefix: viewset for urls in APP_URLS for prefix, viewset in urls.api_viewsets.items()}

urlpatterns = [
    path("health/", health, name="health"),
    path("api/v1/", include((api_patterns(VIEWSETS), "api"))),
    *(path("", include(urls)) for urls in APP_URLS),
]

handler400 = "labcal.lab.core.error_responses.bad_request"
handler403 = "labcal.lab.core.error_responses.forbidden"
handler404 = "labcal.lab.core.error_responses.not_found"
handler500 = "labcal.lab.core.error_responses.server_error"
