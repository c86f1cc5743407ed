"""The Django settings for accounts, forms and the API. They are the same in every installation."""

from datetime import timedelta

from labcal import __version__

AUTH_USER_MODEL = "lab.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "lab:sign-in"
LOGIN_REDIRECT_URL = "lab:home"
LOGOUT_REDIRECT_URL = "lab:sign-in"
CSRF_FAILURE_VIEW = "labcal.lab.core.error_responses.csrf_failure"
PASSWORD_RESET_TIMEOUT = 3600
OTP_TOTP_ISSUER = "labcal"

# By user name, not address: behind a proxy or a lab's one router everybody has the same address.
AXES_LOCKOUT_PARAMETERS = ["username"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_CALLABLE = "labcal.lab.core.error_responses.locked_out"
AXES_ENABLE_ADMIN = False

FORM_RENDERER = "labcal.lab.ui.forms.Renderer"
DJANGO_TABLES2_TEMPLATE = "lab/parts/table.html"
FILTERS_EMPTY_CHOICE_LABEL = "Any"

MAX_UPLOAD_BYTES = 25 * 1024 * 1024
DATA_UPLOAD_MAX_MEMORY_SIZE = MAX_UPLOAD_BYTES
# A grid of readings has a field for each cell.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 200_000

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["labcal.lab.api.auth.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["labcal.lab.api.auth.HasRight"],
    "DEFAULT_PARSER_CLASSES": ["labcal.lab.api.parsers.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["labcal.lab.api.filters.StrictFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "labcal.lab.api.pagination.CursorPagination",
    "DEFAULT_SCHEMA_CLASS": "labcal.lab.api.schema.Schema",
    "EXCEPTION_HANDLER": "labcal.lab.api.errors.exception_handler",
    "URL_FORMAT_OVERRIDE": None,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "labcal",
    "DESCRIPTION": (
        "Send `Authorization: Token …` with a token from your account's page. For a certificate: POST an instrument, "
        "POST a calibration with its readings, `submit` it, have a quality manager `approve` it, and fetch the "
        "certificate until its `pdf` link is there. An unknown field or filter is an error, and every error is "
        '`{"errors": [{"path", "message"}]}`.'
    ),
    "VERSION": __version__,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    # Many records have a `status` of their own; inline choices need no invented component names.
    "POSTPROCESSING_HOOKS": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "/static/icon.svg",
    "SWAGGER_UI_SETTINGS": {"validatorUrl": None, "docExpansion": "none"},
}
