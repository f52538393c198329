"""The product's settings in a throw-away folder. Set DATABASE_URL to run the suite on PostgreSQL."""

import atexit
import os
import re
import shutil
import tempfile

os.environ["MEETPOINT_HOME"] = tempfile.mkdtemp(prefix="meetpoint-tests-")
atexit.register(shutil.rmtree, os.environ["MEETPOINT_HOME"], ignore_errors=True)
for name in list(os.environ):  # A developer's own bucket, broker or mail server must never be reached.
    if re.fullmatch(r"REDIS_URL|EMAIL_URL|MEETPOINT_(?!HOME|FUZZ_).*", name):
        del os.environ[name]

from portal.settings import *  # noqa: E402, F403
from portal.settings import DATABASES, HOME  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, so that threads get connections of their own and really contend for the lock.
    DATABASES["default"]["TEST"] = {"NAME": str(HOME / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
# Tests move the clock by months under one signed-in client. Those about these rules turn them back on.
SESSION_COOKIE_AGE = SESSION_IDLE_SECONDS = 10**9
STAFF_NEED_TWO_FACTOR = False
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Otherwise each new test client lists every static file.
