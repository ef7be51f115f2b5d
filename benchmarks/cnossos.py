"""CNOSSOS-EU: the batch function against a plain numpy loop over vehicles. Every row has its own speed."""

import sys

import numpy as np

from benchmarks.timing import median_seconds, report
from emission.engine import cnossos
from emission.engine.cnossos.editions import EDITION_2018, FREQUENCIES_HZ
from emission.engine.cnossos.inputs import VEHICLE_FIELDS

ROWS = 20_000
TABLES = EDITION_2018.tables


def random_rows(count, seed=1):
    """Columns as a caller would hold them: lists of names and arrays of numbers."""
    random = np.random.default_rng(seed)

    def any_of(options):
        options = list(options)
        return [options[index] for index in random.integers(len(options), size=count)]

    return {
        "track_transfer": any_of(cnossos.TRACK_TRANSFER.builtin),
        "rail_roughness": any_of(cnossos.RAIL_ROUGHNESS.builtin),
        "joints_per_100m": random.integers(0, 3, count),
        "radius_m": random.uniform(200, 3000, count),
        "bridge": any_of([None, *EDITION_2018.bridge_db]),
        "vehicle_type": any_of(VEHICLE_FIELDS["vehicle_type"].options),
        "axles": random.integers(2, 7, count),
        "wheel_roughness": any_of(cnossos.WHEEL_ROUGHNESS.builtin),
        "contact_filter": any_of(VEHICLE_FIELDS["contact_filter"].options),
        "wheel_transfer": any_of(cnossos.WHEEL_TRANSFER.builtin),
        "traction": any_of([None, *cnossos.TRACTION.builtin]),
        "speed_kmh": random.uniform(20, 320, count),
        "vehicles_per_hour": random.uniform(1, 100, count),
    }


def _add(first_db, second_db):
    return 10 * np.log10(10 ** (first_db / 10) + 10 ** (second_db / 10))


def plain_vehicle(row, phi_deg, psi_deg):
    """The directive, step by step and in decibels. It checks no input. The tests compare with it too."""
    speed, minimum = row["speed_kmh"], 30 if row["vehicle_type"] == "c" else 50
    wavelength_mm = 1000 * max(speed, minimum) / (3.6 * FREQUENCIES_HZ)

    def read(table, column):
        return np.interp(wavelength_mm, TABLES[table]["wavelength_mm"][::-1], TABLES[table][column][::-1])

    roughness = _add(read("rail_roughness", row["rail_roughness"]), read("wheel_roughness", row["wheel_roughness"]))
    roughness += read("contact_filter", row["contact_filter"])
    if row["joints_per_100m"] and speed >= minimum:
        roughness = _add(roughness, read("impact_roughness", "single_per_100m") + 10 * np.log10(row["joints_per_100m"]))
    transfer = _add(TABLES["track_transfer"][row["track_transfer"]], TABLES["wheel_transfer"][row["wheel_transfer"]])
    if row["vehicle_type"] == "a":
        transfer = _add(transfer, TABLES["superstructure_transfer"]["eu_standard"])
    squeal = 8 if row["radius_m"] < 300 else 5 if row["radius_m"] < 500 else 0
    low = roughness + transfer + (10 * np.log10(row["axles"]) + squeal + EDITION_2018.bridge_db.get(row["bridge"], 0))

    phi, psi, high = np.radians(phi_deg), np.radians(psi_deg), None
    if row["traction"]:
        low, high = _add(low, TABLES["traction"][row["traction"] + "_a"]), TABLES["traction"][row["traction"] + "_b"]
    if speed > 200:
        rise = 50 * np.log10(speed / 300)
        low = _add(low, TABLES["aerodynamic"]["lw_300kmh_a"] + rise)
        air = TABLES["aerodynamic"]["lw_300kmh_b"] + (rise + (20 * np.log10(np.cos(psi)) if psi < 0 else 0))
        high = air if high is None else _add(high, air)
    low += abs(40 / 3 * (2 / 3 * np.sin(2 * psi) - np.sin(psi))) * np.log10((FREQUENCIES_HZ + 600) / 200)
    common = 10 * np.log10((0.01 + 0.99 * np.sin(phi) ** 2) * row["vehicles_per_hour"] / (1000 * speed))
    return low + common, np.full(24, np.nan) if high is None else high + common


def as_records(columns):
    lists = [column.tolist() if isinstance(column, np.ndarray) else column for column in columns.values()]
    return [dict(zip(columns, values, strict=True)) for values in zip(*lists, strict=True)]


def main():
    columns = random_rows(ROWS)
    records = as_records(columns)
    loop, batch = median_seconds(
        lambda: [plain_vehicle(row, 60, 20) for row in records],
        lambda: cnossos.vehicles(edition="2018", phi_deg=60, psi_deg=20, **columns),
    )
    print(f"{ROWS} rows: loop {loop:.3f} s, batch with its input checks {batch:.3f} s")
    return 0 if report("batch against the loop, times as fast", loop / batch, at_least=20) else 1


if __name__ == "__main__":
    sys.exit(main())
