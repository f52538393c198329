"""What every part of the settings starts from."""

from pathlib import Path

import environ
from platformdirs import user_data_path

env = environ.Env()

SITE_URL: str = env.str("MEETPOINT_URL", "http://127.0.0.1:8000").rstrip("/")
HOME = Path(env.str("MEETPOINT_HOME", "") or user_data_path("meetpoint")).expanduser().resolve()
HOME.mkdir(mode=0o700, parents=True, exist_ok=True)
