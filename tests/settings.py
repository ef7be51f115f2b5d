"""The product's settings, cut off from whatever the developer's shell has set."""

import atexit
import os
import shutil
import tempfile

for name in [name for name in os.environ if name.startswith("SONRAIL_")] + ["DATABASE_URL", "REDIS_URL", "EMAIL_URL"]:
    os.environ.pop(name, None)
os.environ["DATABASE_URL"] = os.environ.get("SUITE_DATABASE_URL", "")  # runs the suite itself on PostgreSQL
os.environ["SONRAIL_DATA_DIR"] = tempfile.mkdtemp(prefix="sonrail-test-")
atexit.register(shutil.rmtree, os.environ["SONRAIL_DATA_DIR"], ignore_errors=True)

from emission.site.settings import *  # noqa: E402, F403
from emission.site.settings import DATA_DIR, DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # spares each test client a scan of all static files
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that the threads of the live server each have their own connection.
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += ";PRAGMA synchronous=OFF"
