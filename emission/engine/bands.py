"""Nominal band centres."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Axis:
    """The bands of a spectrum. ``key`` names the quantity and its unit, as a column would."""

    key: str
    bands: tuple[float, ...]

    def __len__(self) -> int:
        return len(self.bands)


THIRD_OCTAVES = Axis(
    "frequency_hz",
    (50, 63, 80, 100, 125, 160, 200, 250, 315, 400, 500, 630,
     800, 1000, 1250, 1600, 2000, 2500, 3150, 4000, 5000, 6300, 8000, 10000),
)  # fmt: skip
OCTAVES = Axis("frequency_hz", THIRD_OCTAVES.bands[1::3])
