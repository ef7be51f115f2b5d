"""A row of the report's ``InputData.csv`` (appendix B): a vehicle, and how many of them pass in an hour."""

from dataclasses import replace

from emission.engine.fields import Number
from emission.engine.sonrail.inputs import VEHICLE

COLUMNS = {
    "VehicleCategory": "series",
    "Length": "length_m",
    "Speed": "speed_kmh",
    "Axes": "axles",
    "Rail": "rail_roughness",
    "Track": "track",
    "CurveRadius": "radius_m",
    "BridgeType": "bridge",
    "FlatPrc": "flats_percent",
    "SwitchFlag": "switch",
    "VehiclesPerHour": "vehicles_per_hour",
}
INPUT_ROW = replace(VEHICLE, fields={**VEHICLE.fields, "vehicles_per_hour": Number(0, 1_000_000)})
