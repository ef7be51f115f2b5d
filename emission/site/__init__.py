"""Settings, URLs and what all apps share."""
