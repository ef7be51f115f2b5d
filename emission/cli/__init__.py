"""The ``sonrail`` command."""
