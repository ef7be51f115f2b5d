"""The account routes of the API. They call the same functions as the pages."""
