from tests.catalogue.helpers import own  # noqa: F401  tests/site/test_routes.py imports it from here
