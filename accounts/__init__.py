"""Users, sign-in, access requests and API tokens."""
