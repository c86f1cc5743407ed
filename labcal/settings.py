"""Django settings. Nothing has to be set; docs/running.md lists the environment variables that can be."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from django.http.request import split_domain_port

from labcal import environment
from labcal.data import data_folder, read_or_create_secret
from labcal.lab.settings import *  # noqa: F403
from labcal.logs import add_request_id

PACKAGE = Path(__file__).resolve().parent
# The wheel carries templates/ and static/ inside the package; a checkout has them beside it.
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent
STATIC_SOURCE = ASSETS / "static"

DATA_FOLDER = data_folder()
KEY_FOLDER = DATA_FOLDER / "keys"

DEBUG = False
SECRET_KEY_FILE = KEY_FOLDER / "secret-key"
SECRET_KEY = environment.text("LABCAL_SECRET_KEY") or read_or_create_secret(SECRET_KEY_FILE)

PUBLIC_URL = environment.site_address("LABCAL_URL", "http://127.0.0.1:8000")
PUBLIC_HOST = split_domain_port(urlsplit(PUBLIC_URL).netloc)[0]
LOOPBACK_HOSTS = ["127.0.0.1", "localhost", "[::1]"]
ALLOWED_HOSTS = [*LOOPBACK_HOSTS, PUBLIC_HOST, *environment.word_list("LABCAL_HOSTS")]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]

# labcal does no TLS itself, so an https address means that there is a proxy in front.
USES_TLS = PUBLIC_URL.startswith("https://")
PROXIES = int(environment.number("LABCAL_PROXIES", 1 if USES_TLS else 0))
if USES_TLS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc
    SECURE_REDIRECT_EXEMPT = [r"^health/$"]
    SECURE_HSTS_SECONDS = int(environment.number("LABCAL_HSTS_DAYS", 365) * 86400)
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

LABCAL_APPS = ["labcal.lab", "labcal.equipment", "budgets", "budgets.cmc", "certificates", "certificates.proving"]
INSTALLED_APPS = [
    *LABCAL_APPS,
    "labcal.operations",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "whitenoise.runserver_nostatic",
    "django.contrib.staticfiles",
    "django.forms",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_totp",
]

MIDDLEWARE = [
    "labcal.operations.middleware.client_address",
    "labcal.operations.middleware.request_log",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "labcal.lab.middleware.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "labcal.lab.middleware.AccessMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "labcal.urls"
WSGI_APPLICATION = "labcal.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.static", "labcal.lab.templatetags.labcal"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "labcal.lab.context_processors.layout_context",
            ],
        },
    }
]

EMBEDDED_DATABASE = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_FOLDER / "labcal.sqlite3"}
DATABASES: dict[str, Any] = {"default": environment.database("DATABASE_URL") or EMBEDDED_DATABASE}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

MEDIA_ROOT = DATA_FOLDER / "files"
STORAGES: dict[str, Any] = {
    "default": {
        "BACKEND": environment.text("LABCAL_STORAGE", "django.core.files.storage.FileSystemStorage"),
        "OPTIONS": environment.mapping("LABCAL_STORAGE_OPTIONS"),
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
STATIC_URL = "/static/"
STATICFILES_DIRS = [STATIC_SOURCE]
# Served straight from the package, so that there is no collectstatic step to forget.
WHITENOISE_USE_FINDERS = True

REDIS_URL = environment.redis_address("REDIS_URL")
CACHES: dict[str, Any] = {
    "local": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "OPTIONS": {"MAX_ENTRIES": 10_000}}
}
SHARED_CACHE: dict[str, Any] = {
    "BACKEND": "labcal.operations.cache.SharedCache",
    "LOCATION": REDIS_URL,
    "KEY_PREFIX": "labcal",
    "OPTIONS": {"socket_connect_timeout": 1, "socket_timeout": 1},
}
CACHES["default"] = SHARED_CACHE if REDIS_URL else CACHES["local"]

JOB_LEASE_SECONDS = environment.number("LABCAL_JOB_LEASE", 20, minimum=1)
WEBHOOK_NETWORKS = environment.word_list("LABCAL_WEBHOOK_NETWORKS")

SESSION_COOKIE_AGE = int(environment.number("LABCAL_SESSION_HOURS", 8) * 3600)
API_REQUESTS_PER_MINUTE = int(environment.number("LABCAL_API_RATE", 6000, minimum=1))
PUBLIC_REQUESTS_PER_MINUTE = int(environment.number("LABCAL_PUBLIC_RATE", 120, minimum=1))

EMAIL_HOST = environment.text("LABCAL_EMAIL_HOST")
EMAIL_BACKEND = f"django.core.mail.backends.{'smtp' if EMAIL_HOST else 'dummy'}.EmailBackend"
EMAIL_PORTS = {"starttls": 587, "tls": 465, "none": 25}
EMAIL_SECURITY = environment.choice("LABCAL_EMAIL_SECURITY", list(EMAIL_PORTS))
EMAIL_USE_TLS, EMAIL_USE_SSL = EMAIL_SECURITY == "starttls", EMAIL_SECURITY == "tls"
EMAIL_PORT = int(environment.number("LABCAL_EMAIL_PORT", EMAIL_PORTS[EMAIL_SECURITY], minimum=1))
EMAIL_HOST_USER = environment.text("LABCAL_EMAIL_USER")
EMAIL_HOST_PASSWORD = environment.text("LABCAL_EMAIL_PASSWORD")
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = environment.text("LABCAL_EMAIL_FROM", f"labcal@{PUBLIC_HOST}")

USE_I18N = False
TIME_ZONE = "UTC"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} [{request_id}] {name} {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain", "filters": [add_request_id]}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "labcal": {"level": environment.choice("LABCAL_LOG_LEVEL", ["warning", "info", "error"]).upper()},
        # Django logs each 4xx with its whole path, which may hold a one-time code. `request_log` logs them safely.
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
