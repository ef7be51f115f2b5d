"""The calculator pages, their API and saved settings."""
