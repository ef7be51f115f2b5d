"""The account pages. They work without JavaScript."""
