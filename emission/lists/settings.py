"""The settings of list calculations; the site's settings import them."""

MAX_REQUEST_BYTES = 201_000_000  # of an upload: the largest list, and the form around it
