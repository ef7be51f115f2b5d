"""Built-in entries and users' own templates: the page "Manage"."""
