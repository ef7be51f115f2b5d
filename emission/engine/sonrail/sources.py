"""The sound power of vehicles: equations 6 to 25 of Heusser and Pieren (2022), Empa report 5214.024934-1.

All is in A-weighted energy re 1 pW, one row a vehicle. One thing is our interpretation: equation 18 has no curve
term, and on a switch in a curve we keep it in both the track's and the vehicle's part.
"""

from dataclasses import dataclass

import numpy as np

from emission.engine.levels import Floats
from emission.engine.sonrail.coefficients import SeriesTable, bridge_table, rail_table, series_table, track_table
from emission.engine.sonrail.columns import Tracks, Vehicles

CHUNK_ROWS = 1024  # the working arrays of this many rows stay in the processor's cache
STRAIGHT_FROM_M = 1000.0


@dataclass(frozen=True)
class Sources:
    track: Floats  # (rows, 20), at 0 m
    bridge: Floats  # (rows, 20), at 0 m
    wheels: Floats  # (rows, 20), at 0.5 m
    secondary: Floats  # (rows, 4, 20), from 0.5 m up
    aerodynamic: Floats  # (rows, 4, 20), from 0.5 m up

    def by_height(self) -> Floats:
        """Equation 6: (rows, 5, 20)."""
        power = np.empty((len(self.track), 5, self.track.shape[1]))
        np.add(self.track, self.bridge, out=power[:, 0])
        np.add(self.secondary, self.aerodynamic, out=power[:, 1:])
        power[:, 1] += self.wheels
        return power


def source_powers(tracks: Tracks, vehicles: Vehicles, speed_kmh: Floats) -> Sources:
    table, series = series_table(vehicles.series.entries), vehicles.series.codes
    track, wheels = rolling_power(table, tracks, vehicles, speed_kmh)

    # Equation 23: L = L_80 + β lg(v / 80)
    secondary = table.secondary_exponent.take(series, axis=0)
    secondary *= np.log(speed_kmh / 80)[:, None, None]
    np.exp(secondary, out=secondary)
    secondary *= table.secondary.take(series, axis=0)

    # Equation 24: L = L_200 + 60 lg(v / 200)
    aerodynamic = table.aerodynamic.take(series, axis=0)
    aerodynamic *= ((speed_kmh / 200) ** 6)[:, None, None]

    bridge = bridge_table(tracks.bridge.entries).take(tracks.bridge.codes, axis=0)  # equation 25
    return Sources(track, bridge, wheels, secondary, aerodynamic)


def rolling_power(table: SeriesTable, tracks: Tracks, vehicles: Vehicles, speed_kmh: Floats) -> tuple[Floats, Floats]:
    """What the track and what the wheels radiate, (rows, 20) each: equations 8 to 22."""
    shift = 23.563025 - 10 * np.log10(speed_kmh)  # B of equation 8
    b = shift.astype(np.intp)
    delta = (shift - b)[:, None]
    series = vehicles.series.codes

    # Equation 12, the wheel's terms
    flats = vehicles.flats_percent[:, None] / 100
    wheel = (1 - flats) * table.wheel[series, b] + flats * table.flat[series, b]

    # Equations 21 and 22: L = L_curve − γ lg(R / 500)
    bent = np.flatnonzero(tracks.radius_m < STRAIGHT_FROM_M)
    if bent.size:
        factor = (tracks.radius_m[bent] / 500) ** -table.curve_exponent[series[bent]]
        wheel[bent] += factor[:, None] * table.curve[series[bent], b[bent]]

    contact_filter = table.contact_filter[series, b]
    rail = rail_table(tracks.rail_roughness.entries)[tracks.rail_roughness.codes, b]
    roughness = to_frequency((rail + wheel) * contact_filter, delta)
    roughness *= vehicles.axles[:, None]
    wheels = roughness * table.transfer.take(series, axis=0)  # equation 14

    # Equations 18 to 20: on a switch the impact takes the rail's place, for the track's part only
    track_transfer, impact = track_table(tracks.track.entries)
    on = np.flatnonzero(tracks.switch)
    if on.size:
        total = (impact[tracks.track.codes[on], b[on]] + wheel[on]) * contact_filter[on]
        roughness[on] = to_frequency(total, delta[on]) * vehicles.axles[on, None]
    roughness *= track_transfer.take(tracks.track.codes, axis=0)  # equations 13 and 19
    return roughness, wheels


def to_frequency(window: Floats, delta: Floats) -> Floats:
    """Equation 11: band i lies between the wavelength bands i + b and i + b + 1; energy is interpolated."""
    return (1 - delta) * window[:, :-1] + delta * window[:, 1:]
