"""The noise models, on numpy alone. The public API is what each model package lists in ``__all__``."""
