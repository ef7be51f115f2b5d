"""Reads a list in any format, and with it the geometry of a zipped FileGDB or a GeoPackage."""

from emission.formats.geodata.geometry import Geometry
from emission.formats.geodata.source import Source, read_source

__all__ = ["Geometry", "Source", "read_source"]
