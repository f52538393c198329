"""The installation's key, mail, clock and bank codes."""

from zoneinfo import ZoneInfo

from django.core.exceptions import ImproperlyConfigured

from portal.secret_file import kept_secret
from portal.settings.environment import HOME, env, reading

SECRET_KEY_IS_GIVEN = bool(env.str("SECRET_KEY", ""))
SECRET_KEY = env.str("SECRET_KEY", "") or kept_secret(HOME / "secret-key", random_bytes=48)
DEBUG = env.bool("MEETPOINT_DEBUG", False)

if env.str("EMAIL_URL", ""):
    try:
        vars().update(env.email_url("EMAIL_URL"))
    except (ValueError, ImproperlyConfigured) as error:
        raise ImproperlyConfigured(
            "EMAIL_URL must be like smtp+tls://user:password@host:587, with the password's punctuation percent-encoded."
        ) from error
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = HOME / "mail"
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("MEETPOINT_FROM_EMAIL", "billing@localhost")

with reading("MEETPOINT_BAI2_CREDIT_CODES", "a range such as 100-399"):
    _first_code, _, _last_code = env.str("MEETPOINT_BAI2_CREDIT_CODES", "100-399").partition("-")
    BAI2_CREDIT_CODES = range(int(_first_code), int(_last_code) + 1)

with reading("MEETPOINT_TIME_ZONE", "the name of a time zone, such as America/Chicago"):
    TIME_ZONE = ZoneInfo(env.str("MEETPOINT_TIME_ZONE", "America/New_York")).key
