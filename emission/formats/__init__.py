"""Workbooks, CSV, geodata and JSON to and from engine objects. Nothing here knows Django."""
