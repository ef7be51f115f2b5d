"""The API of the calculators."""
