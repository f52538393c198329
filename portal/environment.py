"""What every part of the settings starts from."""

import environ

env = environ.Env()

SITE_URL: str = env.str("MEETPOINT_URL", "http://127.0.0.1:8000").rstrip("/")
